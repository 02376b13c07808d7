import type { Finding } from "../../text/finding.ts";
import { count, paragraphs } from "../../text/layout.ts";
import { statusOf } from "../entries.ts";
import { BACKLOG_ENTRY, baseName } from "../names.ts";
import { type BacklogItem, type Format, warningIn } from "../outline.ts";
import { backlogPriority, readSpec } from "../spec/sections.ts";
import { blocksNamed, outside, textOf, titleOf } from "../text/markdown.ts";
import { bodyOf, metaText, metaTexts, placeIn, type Source } from "../text/source.ts";

/** The project's own checklist, which the tool copies into every task. */
const DEFINITION_OF_DONE = /^definition of done$/;

function idOf(source: Source): string {
  return metaText(source, "id").toUpperCase();
}

function isClosed(source: Source): boolean {
  const status = statusOf(metaText(source, "status")) ?? "open";
  return status !== "open" || /(^|\/)(completed|archive\/(tasks|drafts))\/[^/]*$/.test(source.path);
}

/** Without the project's checklist, and without the numbers that the tool gives its boxes. */
function tidied(source: Source): Source {
  const own = new Set(outside(source.lines, blocksNamed(source.lines, DEFINITION_OF_DONE)));
  const lines = source.lines.map((line) =>
    own.has(line)
      ? { ...line, text: line.text.replace(/^(- \[.\] )#\d+ /, "$1") }
      : { number: line.number, kind: "text" as const, text: "" },
  );
  return { ...source, lines };
}

function itemOf(source: Source, closed: string[]): BacklogItem {
  const after = metaTexts(source, "dependencies")
    .map((id) => id.toUpperCase())
    .filter((id) => !closed.includes(id));
  const parent = metaText(source, "parenttaskid").toUpperCase();
  return {
    key: idOf(source).replace(/\W/g, "-"),
    title: titleOf(metaText(source, "title")) || idOf(source),
    body: paragraphs(
      textOf(bodyOf(tidied(source))),
      after.length > 0 && `${idOf(source)} comes after ${after.join(", ")}.`,
      parent && `${idOf(source)} is part of ${parent}.`,
    ),
    priority: backlogPriority(metaText(source, "priority")),
    after,
    criteria: readSpec(tidied(source)).brief.criteria.map(({ text }) => text),
  };
}

/** One warning, at the first of the files. */
function about([first]: Source[], rule: string, message: string): Finding[] {
  return first ? [warningIn(placeIn(first), rule, message)] : [];
}

export const backlogMd: Format = {
  name: "backlog-md",
  holds: "backlog",
  spansFiles: true,
  recognises: (source) =>
    /^(?!SPEC-|TODO-)[A-Z]+-\d+(\.\d+)*$/.test(idOf(source)) &&
    source.meta.has("status") &&
    (BACKLOG_ENTRY.test(baseName(source.path)) || ["dependencies", "createddate"].some((key) => source.meta.has(key))),
  read({ sources }) {
    const open = sources.filter((source) => !isClosed(source));
    const closed = sources.filter(isClosed);
    const closedIds = closed.map(idOf);
    const withChecklist = open.filter(({ lines }) => blocksNamed(lines, DEFINITION_OF_DONE).length > 0);
    const [only] = sources.length === 1 ? open : [];
    return {
      backlog: open.map((source) => itemOf(source, closedIds)),
      // One task is one piece of work, so it can be built where it is imported.
      spec: only && readSpec(tidied(only)),
      findings: [
        ...about(closed, "already-done", `Left out as finished or given up: ${closedIds.join(", ")}.`),
        ...about(
          withChecklist,
          "not-used",
          `The Definition of Done was left out of ${count(withChecklist.length, "task")}.`,
        ),
      ],
    };
  },
};
