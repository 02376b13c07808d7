import { isNumberedBy, NUMBER_ID } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import type { Format } from "../outline.ts";

export const kiro: Format = {
  name: "kiro",
  holds: "plan",
  recognises: ({ lines, path, title }) =>
    isNumberedBy(lines, NUMBER_ID) &&
    !/(^|\/)openspec\//.test(path) &&
    (/(^|\/)\.kiro\//.test(path) ||
      lines.some(({ text }) => /^ *- [_*]{1,2}(requirements?|要件|需求|요구사항) ?[:：]/i.test(text)) ||
      (/^implementation plan/i.test(title) && lines.some(({ text }) => /^- \[.\] \d+\. /.test(text)))),
  read: ({ sources: [source] }) => readChecklist(source, { ids: NUMBER_ID, needsId: true }),
};
