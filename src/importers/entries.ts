// Steps that are entries of JSON or YAML, with a status and dependencies of their own.

import { oneLine } from "../text/clean.ts";
import { type Finding, quoted } from "../text/finding.ts";
import { paragraphs } from "../text/layout.ts";
import { looseName } from "../text/suggest.ts";
import { isManual } from "./checklist/fields.ts";
import { ImportError } from "./failure.ts";
import { neededAmong } from "./link.ts";
import { type Group, newGroup, newStep, type Place, referenceTo, type Step, warningIn } from "./outline.ts";
import { checksIn } from "./text/commands.ts";
import { pack, stretchesOf } from "./text/lists.ts";
import { titleOf } from "./text/markdown.ts";
import { pathsIn } from "./text/paths.ts";
import { type Source, scanLeniently } from "./text/source.ts";

const STEPS_PER_TASK = 5;
const STATUSES = {
  open: /^(|pending|todo|inprogress|review|blocked)$/,
  done: /^(done|completed?)$/,
  "left out": /^(skipped|cancell?ed|deferred|wontdo)$/,
};

export function statusOf(written: string): keyof typeof STATUSES | undefined {
  return (["open", "done", "left out"] as const).find((status) => STATUSES[status].test(looseName(written)));
}

export function isJsonWith({ text }: Source, key: RegExp): boolean {
  return /^[\s\ufeff]*[{[]/.test(text) && key.test(text);
}

export function parseJson({ path, text, lines }: Source): unknown {
  try {
    return JSON.parse(
      text.includes("\u00a0") ? lines.map((line) => line.text).join("\n") : text.replace(/^\ufeff/, ""),
    );
  } catch (error) {
    const cause = error instanceof Error ? oneLine(error.message).slice(0, 160) : "";
    throw new ImportError("unreadable", `${path} is not valid JSON: ${cause}. Correct it and try again.`);
  }
}

interface Entry {
  id: string;
  title: string;
  text: string;
  status: string;
  needs: string[];
  source: Place;
}

function statusFindings({ id, status, source }: Entry): Finding[] {
  if (statusOf(status) === "left out")
    return [warningIn(source, "skipped", `${id} is ${status}, so it is left out of the work and holds nothing up.`)];
  const message = `The status ${quoted(status)} is not known, and was read as pending. Write "done" if it is finished.`;
  return statusOf(status) ? [] : [warningIn(source, "status", message)];
}

export function readEntries(entries: Entry[]): { steps: Step[]; findings: Finding[] } {
  const steps = entries.map(({ id, title, text, status, needs, source }, position) => {
    if (!id) throw new ImportError("unreadable", `${source.file}: task ${position + 1} has no "id". Give it one.`);
    const { lines } = scanLeniently(text.split("\n"));
    return newStep({
      id,
      title: titleOf(title || text),
      kind: isManual(title) ? "human-verify" : "auto",
      done: (statusOf(status) ?? "open") !== "open",
      isLeftOut: statusOf(status) === "left out",
      source,
      position,
      text,
      files: pathsIn(lines),
      verify: checksIn(lines),
      needs: needs.map((other) => referenceTo(other, source)),
    });
  });
  return { steps, findings: entries.flatMap(statusFindings) };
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

/** Tasks of a few small steps each. */
export function packSteps(all: Step[]): Group[] {
  return stretchesOf(inWorkingOrder(all), ({ kind, done }) => done || kind === "auto")
    .flatMap((run) => pack(run, () => 1, STEPS_PER_TASK))
    .map((steps) =>
      newGroup({
        title: `${steps[0].title}${steps.length > 1 ? `, and ${steps.length - 1} more` : ""}`,
        source: steps[0].source,
        steps,
        instructions: paragraphs(...steps.map(({ id, text }) => `**Step ${id}:** ${text}`)),
      }),
    );
}
