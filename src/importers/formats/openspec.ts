import { isNumberedBy, NUMBER_ID } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { withStatedOrder } from "../checklist/stated-order.ts";
import type { Format } from "../outline.ts";

export const openspec: Format = {
  name: "openspec",
  holds: "plan",
  recognises: ({ lines, path }) =>
    isNumberedBy(lines, NUMBER_ID) &&
    (/(^|\/)openspec\//.test(path) ||
      (lines.some(({ heading }) => /^(phase )?\d/i.test(heading?.title ?? "")) &&
        lines.some(({ text }) => /^ *- \[.\] \**\d+\.\d/.test(text)))),
  read: ({ sources: [source] }) => withStatedOrder(source, readChecklist(source, { ids: NUMBER_ID, needsId: true })),
};
