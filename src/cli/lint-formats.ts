import { basename } from "node:path";
import { lintBrief } from "../documents/lint/brief.ts";
import { lintPlan } from "../documents/lint/plan.ts";
import { type Finding, warningAt } from "../text/finding.ts";

interface LintInput {
  path: string;
  text: string;
  /** The text of the brief in the same folder, or null. */
  briefBeside: () => string | null;
}

interface LintFormat {
  name: string;
  /** The file names that a folder is searched for. */
  fileName: RegExp;
  looksLike: (text: string) => boolean;
  /** May import what it needs, so that other formats do not pay for it at start-up. */
  lint: (input: LintInput) => Finding[] | Promise<Finding[]>;
}

export const BRIEF_NAME = /^brief\.md$/i;
const PLAN_NAME = /^plan\.md$/i;

export const lintFormats: LintFormat[] = [
  {
    name: "config",
    fileName: /^briefwright\.ya?ml$/i,
    // One of the config's keys, and no front matter, heading, task or checkbox of a document.
    looksLike: (text) =>
      !/^(---\r?\n(format|issue|title|phase|id)|##|<task|- \[.\])/im.test(text) &&
      /^(agent|profile|merge|budget|setup|checks|max_\w+):/im.test(text),
    lint: async ({ text }) => (await import("../documents/read-config.ts")).readConfig(text).findings,
  },
  {
    name: "plan",
    fileName: PLAN_NAME,
    looksLike: (text) => /^#{1,4}[^\S\n]*(tasks[^\S\n]*$|\**T\d+\**:)/im.test(text),
    lint({ text, briefBeside }) {
      const brief = briefBeside();
      const alone = warningAt(1, "no-brief", "There is no brief.md beside this plan, so coverage was not checked.");
      return [...(brief === null ? [alone] : []), ...lintPlan(text, brief)];
    },
  },
  {
    name: "brief",
    fileName: BRIEF_NAME,
    looksLike: (text) => /^#{1,3}[^\S\n]*(acceptance\scriteria|intent|goal|non.goals)\b/im.test(text),
    lint: ({ text }) => lintBrief(text),
  },
];

/** A key of Briefwright's front matter, or the YAML block of one of its tasks. */
const OWN_MARKS =
  /^(format|issue)\s?:\s?["']?\d|^[^\S\n]*```ya?ml[^\S\n]*\r?\n(kind|depends.on|covers|files|verify|proof|must.haves|size)\s?:/im;
const FOREIGN_MARKS = {
  // An XML tag or a checkbox, a heading of another tool's template, or GSD's front matter.
  plan: /^[^\S\n]{0,40}(<(task|objective|feature)[\s>]|\S{1,3}[^\S\n]{0,4}\[[ x]?\])|^#{1,4} ?\W{0,4}(step ?\d|task \d|task groups|solution design|technical context|TODO-\d)|^(phase|wave) ?:/im,
  brief: /^(id|slug|task|status|created|brief_version) ?:|^#{1,3} ?(success criteria|explicit out.of.scope)/im,
};
/** Under another name, a brief must show more than a heading that every spec has. */
const OWN_CRITERIA = /^#{1,3}\s?test\sinfrastructure|^\S\s\[.\]\sAC1:/im;

/** A cheap look for what only other tools write, so that the importers are loaded only for their files. */
function isForeign(name: string, path: string, text: string): boolean {
  if (name === "config" || /(^|\/)\.briefs\//.test(path) || OWN_MARKS.test(text)) return false;
  if (name === "plan")
    return FOREIGN_MARKS.plan.test(text) || !PLAN_NAME.test(basename(path)) || /(^|\/)\.planning\//.test(path);
  return FOREIGN_MARKS.brief.test(text) || !(BRIEF_NAME.test(basename(path)) || OWN_CRITERIA.test(text));
}

/**
 * By name, then by content. Any other YAML file that is named outright is taken to be a config. Undefined if the file
 * is none of Briefwright's own.
 */
export function formatOf(path: string, text: string): LintFormat | undefined {
  const name = /\.ya?ml$/i.test(path) ? "briefwright.yml" : basename(path);
  const format =
    lintFormats.find(({ fileName }) => fileName.test(name)) ?? lintFormats.find(({ looksLike }) => looksLike(text));
  return format && !isForeign(format.name, path, text) ? format : undefined;
}
