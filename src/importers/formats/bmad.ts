import { quoted } from "../../text/finding.ts";
import { ancestorsOf, NUMBER_ID } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { type Format, warningIn } from "../outline.ts";
import { isCriteriaHeading } from "../spec/criteria.ts";
import { readSpec } from "../spec/sections.ts";
import { blocksNamed, blocksOf, hasHeading, textOf, withHeadings } from "../text/markdown.ts";
import { bodyOf, placeIn } from "../text/source.ts";

const TASKS = /^tasks( (and )?subtasks)?$/;
const RECORDS = /^(dev agent record|change log|file list|qa results|senior developer review|code review)/;

/** A story. Its steps are its tasks, which name the criteria that they meet, and their subtasks are details. */
export const bmad: Format = {
  name: "bmad",
  holds: "plan",
  recognises: ({ lines, title }) =>
    (/^story\b/i.test(title) || hasHeading(lines, /^tasks subtasks$/)) &&
    blocksNamed(lines, TASKS).some((block) => block.lines.some(({ text }) => /^- \[.?\]/.test(text))),
  read({ sources: [source] }) {
    const records = blocksNamed(source.lines, RECORDS);
    const story = withHeadings([
      ...blocksNamed(bodyOf(source), /^(user )?story$/),
      ...blocksOf(source.lines, isCriteriaHeading),
    ]);
    const apart = new Set([...story, ...withHeadings(records)]);
    const inTasks = new Set(withHeadings(blocksNamed(source.lines, TASKS)));
    const lines = source.lines.map((line) =>
      apart.has(line) && !inTasks.has(line) ? { number: line.number, kind: "text" as const, text: "" } : line,
    );
    const { strategy, ...outline } = readChecklist(
      { ...source, lines },
      {
        ids: NUMBER_ID,
        needsId: false,
        isAside: (item) => !inTasks.has(item.line) || ancestorsOf(item).some(({ mark }) => mark !== null),
      },
    );
    const unused = records
      .filter((block) => textOf(block.lines))
      .map(({ head, title }) =>
        warningIn(placeIn(source, head), "history", `${quoted(title)} records earlier work, and was left out.`),
      );
    return { ...outline, design: strategy, spec: readSpec(source, story), findings: [...outline.findings, ...unused] };
  },
};
