import { boxOf, idPattern, isNumberedBy } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { type Format, warningIn } from "../outline.ts";
import { placeIn } from "../text/source.ts";

const IDS = idPattern(String.raw`[A-Z\d]{1,8}-\d{1,4}[a-z]?`);
const PHASED_IDS = idPattern(String.raw`P\d{1,3}-\d{1,4}[a-z]?`);

export const jibuff: Format = {
  name: "jibuff",
  holds: "plan",
  recognises: ({ lines, path }) => isNumberedBy(lines, /(^|\/)spec\/tasks\.md$/.test(path) ? IDS : PHASED_IDS),
  read({ sources: [source] }) {
    const outline = readChecklist(source, { ids: IDS, needsId: true });
    const message =
      "This step is marked as blocked, and was imported as work to do. Clear the way or remove it before you approve.";
    const blocked = source.lines.filter((line) => boxOf(line)?.mark === "!");
    return {
      ...outline,
      findings: [...outline.findings, ...blocked.map((line) => warningIn(placeIn(source, line), "blocked", message))],
    };
  },
};
