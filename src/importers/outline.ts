import type { Brief, Criterion } from "../documents/brief.ts";
import type { Plan, Task } from "../documents/plan.ts";
import type { Finding } from "../text/finding.ts";
import type { Source } from "./text/source.ts";

export interface Place {
  file: string;
  line: number;
}

/** A dependency as the author wrote it. The first of `keys` that names something wins. */
export interface Reference {
  written: string;
  keys: string[];
  source: Place;
}

/** One of the source's own items. */
export interface Step {
  id: string;
  title: string;
  kind: Task["kind"];
  done: boolean;
  /** Given up by its author. It counts as done, so that nothing waits for it. */
  isLeftOut?: boolean;
  parallel: boolean;
  source: Place;
  /** Its place among the steps of one line, as in JSON without line breaks. */
  position?: number;
  text: string;
  files: string[];
  verify: string[];
  /** The other steps that it waits for. */
  needs: Reference[];
  /** The labels of the requirements that it serves, such as `US1` or `2.3`. */
  serves: string[];
}

/** The steps that make one task. */
export interface Group {
  /** What references call it, in lower case. */
  names: string[];
  title: string;
  source: Place;
  steps: Step[];
  instructions: string;
  /** Whether it waits for every group above it. */
  inOrder: boolean;
  after: Reference[];
  /** `files` and `verify` add to those of the steps. */
  settings: Partial<Task>;
}

export interface Spec {
  brief: Brief;
  /** For each criterion in turn: where it stands, and what steps call it. */
  criteria: { source: Place; labels: string[] }[];
}

export interface BacklogItem {
  /** The same on every run, and made of letters, digits and hyphens. */
  key: string;
  title: string;
  body: string;
  priority: "high" | "normal" | "low" | null;
  /** The ids of the unfinished items that come first, and its criteria, where the format has them. */
  after?: string[];
  criteria?: string[];
}

/** What a format reads from its files. A finding has the severity that `lint` gives it. */
export interface Outline {
  title?: string;
  overview?: string;
  design?: string;
  strategy?: string;
  groups?: Group[];
  /** A plan that needs no converting. */
  plan?: Plan;
  /** The text of a plan from which no steps were read, for the planner. */
  request?: string;
  spec?: Spec;
  backlog?: BacklogItem[];
  findings: Finding[];
}

/** The files that make one plan, brief or backlog, and those that lie beside them. */
export interface Unit {
  format: Format;
  sources: [Source, ...Source[]];
  beside: Source[];
}

export interface Format {
  name: string;
  holds: "plan" | "brief" | "backlog";
  /** Whether several files make one plan or backlog. */
  spansFiles?: boolean;
  /** Whether files and commands have fields of their own. Where they are picked from sentences, lint does not judge them. */
  hasFields?: boolean;
  recognises: (source: Source) => boolean;
  read: (unit: Unit) => Outline;
  /** The format's own rules, which only `lint` applies. */
  rules?: (unit: Unit) => Finding[];
}

export const DEFAULT_STRATEGY = "The tasks keep the order and the dependencies of the source.";

export function newStep(step: Pick<Step, "id" | "title" | "source" | "text"> & Partial<Step>): Step {
  return { kind: "auto", done: false, parallel: false, files: [], verify: [], needs: [], serves: [], ...step };
}

export function newGroup(group: Pick<Group, "title" | "source" | "steps" | "instructions"> & Partial<Group>): Group {
  return { names: [], inOrder: false, after: [], settings: {}, ...group };
}

export function newCriteria(texts: string[]): Criterion[] {
  return texts.map((text, index) => ({ id: `AC${index + 1}`, text, done: false }));
}

/** `T007` and `t7` are the same id. `1.10` and `1.1` are not. */
export function keyOf(id: string): string {
  return id.toLowerCase().replace(/(?<!\d)0+(?=\d)/g, "");
}

export function referenceTo(written: string, source: Place): Reference {
  return { written, keys: [keyOf(written)], source };
}

export function warningIn(place: Place, rule: string, message: string): Finding {
  return { rule, severity: "warning", ...place, message };
}

export function errorIn(place: Place, rule: string, message: string): Finding {
  return { rule, severity: "error", ...place, message };
}
