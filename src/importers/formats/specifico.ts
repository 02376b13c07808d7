import * as z from "zod";
import { oneLine } from "../../text/clean.ts";
import { type Finding, quoted } from "../../text/finding.ts";
import { bullets, paragraphs } from "../../text/layout.ts";
import { ImportError } from "../failure.ts";
import { neededAmong } from "../link.ts";
import { baseName } from "../names.ts";
import {
  type Format,
  newCriteria,
  newGroup,
  newStep,
  type Outline,
  type Place,
  referenceTo,
  type Step,
  warningIn,
} from "../outline.ts";
import { newBrief } from "../spec/sections.ts";
import { checksIn } from "../text/commands.ts";
import { pack } from "../text/lists.ts";
import { titleOf } from "../text/markdown.ts";
import { pathsIn } from "../text/paths.ts";
import { placeIn, type Source, scanLeniently } from "../text/source.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/values.ts";

const STEPS_PER_TASK = 5;

const entrySchema = z.object({
  id: z.union([z.string().trim().min(1), z.number()]).transform((id) => oneLine(String(id))),
  title: z.string().catch(""),
  description: z.string().catch(""),
  dependson: z.unknown().optional().transform(textsOf),
  status: z.string().catch("pending"),
});

function isJsonWith({ text }: Source, key: RegExp): boolean {
  return /^[\s\ufeff]*[{[]/.test(text) && key.test(text);
}

function parse({ path, text, lines }: Source): unknown {
  try {
    return JSON.parse(
      text.includes("\u00a0") ? lines.map((line) => line.text).join("\n") : text.replace(/^\ufeff/, ""),
    );
  } catch (error) {
    const cause = error instanceof Error ? oneLine(error.message).slice(0, 160) : "";
    throw new ImportError("unreadable", `${path} is not valid JSON: ${cause}. Correct it and try again.`);
  }
}

/** Each step after those it needs, and otherwise in the file's order. A cycle keeps the file's order. */
function inWorkingOrder(steps: Step[]): Step[] {
  const neededBy = neededAmong(steps);
  const ordered = new Set<Step>();
  const seen = new Set<Step>();
  const visit = (step: Step, depth: number): void => {
    if (seen.has(step) || depth > 1000) return;
    seen.add(step);
    for (const other of neededBy(step)) visit(other, depth + 1);
    ordered.add(step);
  };
  for (const step of steps) visit(step, 0);
  return [...ordered];
}

function readStatus(id: string, written: string, place: Place): { done: boolean; findings: Finding[] } {
  const status = written.toLowerCase().replace(/[ _-]/g, "");
  if (["pending", "inprogress", "done"].includes(status)) return { done: status === "done", findings: [] };
  if (status === "skipped") {
    const message = `${id} was skipped, so it is left out of the work and holds nothing up.`;
    return { done: true, findings: [warningIn(place, "skipped", message)] };
  }
  const message = `The status ${quoted(written)} is not known, and was read as pending. Write "done" if it is finished.`;
  return { done: false, findings: [warningIn(place, "status", message)] };
}

function readStep(entry: unknown, position: number, place: Place): { step: Step; findings: Finding[] } {
  const { data: task } = entrySchema.safeParse(entriesOf(entry));
  if (!task)
    throw new ImportError(
      "unreadable",
      `${place.file}: task ${position + 1} has no "id". Give it one, such as "T001".`,
    );
  const { done, findings } = readStatus(task.id, task.status, place);
  const { lines } = scanLeniently([task.title, ...task.description.split("\n")]);
  const step = newStep({
    id: task.id,
    title: titleOf(task.title || task.description),
    done,
    source: place,
    position,
    text: paragraphs(task.title, task.description),
    files: pathsIn(lines),
    verify: checksIn(lines),
    needs: task.dependson.map((id) => referenceTo(id, place)),
  });
  return { step, findings };
}

function readTasks(source: Source): Outline {
  const data = parse(source);
  const idLines = source.lines.flatMap(({ text, number }) => (text.match(/"id"\s*:/gi) ?? []).map(() => number));
  const read = listOf(Array.isArray(data) ? data : entriesOf(data).tasks).map((entry, index) =>
    readStep(entry, index, placeIn(source, idLines[index])),
  );
  const groups = pack(inWorkingOrder(read.map(({ step }) => step)), () => 1, STEPS_PER_TASK).map((steps) =>
    newGroup({
      title: `${steps[0].title}${steps.length > 1 ? `, and ${steps.length - 1} more` : ""}`,
      source: steps[0].source,
      steps,
      instructions: paragraphs(...steps.map(({ id, text }) => `**Step ${id}:** ${text}`)),
    }),
  );
  return { groups, findings: read.flatMap(({ findings }) => findings) };
}

function withRouteAsCode(endpoint: unknown): unknown {
  const { method, path, ...rest } = entriesOf(endpoint);
  return method && path ? `\`${asText(method)} ${asText(path)}\` ${asText(rest)}` : endpoint;
}

function criterionText(criterion: unknown): string {
  const { id: _id, ...rest } = entriesOf(criterion);
  const parts = Object.values(rest);
  return asText(parts.length > 1 ? rest : (parts[0] ?? criterion));
}

function readSpecJson(source: Source): Outline {
  const {
    title,
    name,
    slug,
    problem,
    goals,
    nongoals,
    entities,
    apiendpoints,
    acceptancecriteria,
    constraints,
    ...others
  } = entriesOf(parse(source));
  const listed = (value: unknown): string => bullets(textsOf(value));
  const endpoints = listOf(apiendpoints).map(withRouteAsCode);
  const criteria = newCriteria(listOf(acceptancecriteria).map(criterionText));
  const rest = Object.entries(others).filter(([key]) => !/^((spec)?id|version|status|phase|\w+edat)$/.test(key));
  const sections = {
    intent: paragraphs(asText(problem), listed(rest.map(([key, value]) => ({ [key]: value })))),
    goal: listed(goals),
    non_goals: listed(nongoals),
    constraints: listed(constraints),
    contracts: paragraphs(listed(endpoints), listed(entities)),
  };
  const line = source.lines.find(({ text }) => /"acceptance.?criteria"/i.test(text));
  const brief = newBrief({ title: titleOf(asText(title ?? name ?? slug)), criteria, sections });
  return {
    spec: { brief, criteria: criteria.map(() => ({ source: placeIn(source, line), labels: [] })) },
    findings: [],
  };
}

export const specifico: Format = {
  name: "specifico",
  holds: "plan",
  recognises: (source) =>
    (isJsonWith(source, /"tasks"\s*:\s*\[/i) && isJsonWith(source, /"(spec.?id|status)"\s*:/i)) ||
    baseName(source.path) === "TASKS.json",
  read: ({ sources: [source] }) => readTasks(source),
};

export const specificoSpec: Format = {
  name: "specifico",
  holds: "brief",
  recognises: (source) =>
    isJsonWith(source, /"(acceptance.?criteria|non.?goals)"\s*:/i) || baseName(source.path) === "SPEC.json",
  read: ({ sources: [source] }) => readSpecJson(source),
};
