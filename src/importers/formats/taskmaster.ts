import { quoted } from "../../text/finding.ts";
import { count, paragraphs } from "../../text/layout.ts";
import { isJsonWith, parseJson, readEntries, statusOf } from "../entries.ts";
import { checkCount } from "../failure.ts";
import { type Format, newGroup, type Outline, warningIn } from "../outline.ts";
import { textOf } from "../text/markdown.ts";
import { placeIn, type Source, scanLeniently } from "../text/source.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/values.ts";

type Entry = Record<string, unknown>;

function isOpen({ status }: Entry): boolean {
  return (statusOf(asText(status)) ?? "open") === "open";
}

function prose(value: unknown, label = ""): string {
  const text = typeof value === "string" ? textOf(scanLeniently(value.split(/\r?\n/)).lines) : asText(value);
  return text && paragraphs(label && `**${label}**`, text);
}

function describe({ description, details, teststrategy, acceptancecriteria }: Entry): string {
  return paragraphs(
    prose(description),
    prose(details),
    prose(acceptancecriteria, "Acceptance criteria"),
    prose(teststrategy, "Test strategy"),
  );
}

function describeSubtask(subtask: Entry): string {
  const head = `**Subtask ${asText(subtask.id)}: ${asText(subtask.title)}**`;
  return isOpen(subtask) ? paragraphs(head, describe(subtask)) : `${head} is ${asText(subtask.status)}. Leave it.`;
}

/** A file holds one list, or one under each tag. */
function listsIn(data: unknown): { tag: string; tasks: Entry[] }[] {
  const tagged = Array.isArray(entriesOf(data).tasks) ? { master: data } : (data ?? {});
  return Object.entries(tagged)
    .map(([tag, list]) => ({ tag, tasks: listOf(entriesOf(list).tasks).map(entriesOf) }))
    .filter(({ tasks }) => tasks.length > 0);
}

function read(source: Source): Outline {
  const lists = listsIn(parseJson(source));
  const unfinished = lists.filter(({ tasks }) => tasks.some(isOpen));
  const chosen = unfinished.find(({ tag }) => tag === "master") ?? unfinished[0] ?? lists[0];
  if (!chosen) return { findings: [] };
  checkCount(source.path, chosen.tasks.length, "tasks");
  let at = 0;
  const placeOf = (value: unknown): number => {
    const written = JSON.stringify(value ?? "");
    at = Math.max(
      at,
      source.lines.findIndex(({ text }, index) => index >= at && text.includes(written)),
    );
    return at + 1;
  };
  if (lists.length > 1) placeOf(chosen.tag);
  const { steps, findings } = readEntries(
    chosen.tasks.map((task) => ({
      id: asText(task.id),
      title: asText(task.title),
      text: paragraphs(describe(task), ...listOf(task.subtasks).map(entriesOf).map(describeSubtask)),
      status: asText(task.status),
      // Waiting for a subtask is waiting for its task.
      needs: textsOf(task.dependencies).map((id) => id.replace(/^(\d+)\.\d+$/, "$1")),
      source: placeIn(source, placeOf(task.title)),
    })),
  );
  const unused = lists
    .filter((list) => list !== chosen)
    .map(({ tag, tasks }) => {
      const size = `${count(tasks.length, "task")}, ${tasks.filter(isOpen).length} open`;
      const message = `Only the tag ${quoted(chosen.tag)} was read, and not ${quoted(tag)} (${size}). To import that, copy it into a file of its own.`;
      return warningIn(placeIn(source), "not-used", message);
    });
  return {
    title: chosen.tag === "master" ? "Task Master tasks" : chosen.tag,
    groups: steps.map((step) =>
      newGroup({ title: step.title, source: step.source, steps: [step], instructions: step.text || step.title }),
    ),
    findings: [...unused, ...findings],
  };
}

export const taskmaster: Format = {
  name: "taskmaster",
  holds: "plan",
  recognises: (source) =>
    isJsonWith(source, /"tasks"\s*:\s*\[/) &&
    !isJsonWith(source, /"(specId|dependsOn)"\s*:/) &&
    isJsonWith(source, /"(testStrategy|subtasks|dependencies|master)"\s*:/),
  read: ({ sources: [source] }) => read(source),
};
