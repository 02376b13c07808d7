import * as z from "zod";
import { quoted } from "../../documents/finding.ts";
import { oneLine } from "../../documents/text/clean.ts";
import { ImportError } from "../failure.ts";
import { baseName } from "../names.ts";
import { type Format, keyOf, newGroup, newStep, type Outline, referenceTo, type Step, warningIn } from "../outline.ts";
import { newBrief } from "../spec/sections.ts";
import { checksIn } from "../text/commands.ts";
import { indexBy, pack } from "../text/lists.ts";
import { paragraphs, titleOf } from "../text/markdown.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/meta.ts";
import { pathsIn } from "../text/paths.ts";
import { placeIn, type Source, scanLeniently } from "../text/source.ts";

const STEPS_PER_TASK = 5;
const STATUSES = ["pending", "inprogress", "done", "skipped"];

const taskSchema = z.object({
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
  const named = indexBy(steps, ({ id }) => [keyOf(id)]);
  const [ordered, seen] = [new Set<Step>(), new Set<Step>()];
  const visit = (step: Step, depth: number): void => {
    if (seen.has(step) || depth > 1000) return;
    seen.add(step);
    for (const other of step.needs.flatMap(({ keys: [key = ""] }) => named.get(key)?.[0] ?? []))
      visit(other, depth + 1);
    ordered.add(step);
  };
  for (const step of steps) visit(step, 0);
  return [...ordered];
}

function readTasks(source: Source): Outline {
  const data = parse(source);
  const idLines = source.lines.flatMap(({ text, number }) => (text.match(/"id"\s*:/gi) ?? []).map(() => number));
  const findings: Outline["findings"] = [];
  const steps = listOf(Array.isArray(data) ? data : entriesOf(data).tasks).map((entry, index) => {
    const place = placeIn(source, idLines[index]);
    const { data: task } = taskSchema.safeParse(entriesOf(entry));
    if (!task)
      throw new ImportError(
        "unreadable",
        `${source.path}: task ${index + 1} has no "id". Give it one, such as "T001".`,
      );
    const status = task.status.toLowerCase().replace(/[ _-]/g, "");
    if (status === "skipped")
      findings.push(
        warningIn(place, "skipped", `${task.id} was skipped, so it is left out of the work and holds nothing up.`),
      );
    if (!STATUSES.includes(status))
      findings.push(
        warningIn(
          place,
          "status",
          `The status ${quoted(task.status)} is not known, and was read as pending. Write "done" if it is finished.`,
        ),
      );
    const { lines } = scanLeniently([task.title, ...task.description.split("\n")]);
    return newStep({
      id: task.id,
      title: titleOf(task.title || task.description),
      done: status === "done" || status === "skipped",
      source: place,
      position: index,
      text: paragraphs(task.title, task.description),
      files: pathsIn(lines),
      verify: checksIn(lines),
      needs: task.dependson.map((id) => referenceTo(id, place)),
    });
  });
  const groups = pack(inWorkingOrder(steps), () => 1, STEPS_PER_TASK).map((members) =>
    newGroup({
      title: `${members[0]?.title}${members.length > 1 ? `, and ${members.length - 1} more` : ""}`,
      source: members[0]?.source ?? placeIn(source),
      steps: members,
      instructions: paragraphs(...members.map(({ id, text }) => `**Step ${id}:** ${text}`)),
    }),
  );
  return { groups, findings };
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
  const bullets = (value: unknown): string =>
    textsOf(value)
      .map((text) => `- ${text}`)
      .join("\n");
  const endpoints = listOf(apiendpoints).map((endpoint) => {
    const { method, path, ...rest } = entriesOf(endpoint);
    return method && path ? `\`${asText(method)} ${asText(path)}\` ${asText(rest)}` : endpoint;
  });
  const criteria = listOf(acceptancecriteria).map((criterion, index) => {
    const { id: _id, ...rest } = entriesOf(criterion);
    const parts = Object.values(rest);
    return { id: `AC${index + 1}`, text: asText(parts.length > 1 ? rest : (parts[0] ?? criterion)), done: false };
  });
  const rest = Object.entries(others).filter(([key]) => !/^((spec)?id|version|status|phase|\w+edat)$/.test(key));
  const sections = {
    intent: paragraphs(asText(problem), bullets(rest.map(([key, value]) => ({ [key]: value })))),
    goal: bullets(goals),
    non_goals: bullets(nongoals),
    constraints: bullets(constraints),
    contracts: paragraphs(bullets(endpoints), bullets(entities)),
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
