import { idPattern, isNumberedBy } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { withStatedOrder } from "../checklist/stated-order.ts";
import type { Format } from "../outline.ts";

/** `T001`, `T1`, `T033a`, `T012.1`, `T-004`, `T010-T012`. */
const IDS = idPattern(String.raw`[Tt]-?\d{1,4}[A-Za-z]{0,3}\d{0,2}(?:[._-][A-Za-z\d]{1,12}){0,3}`);

export const speckit: Format = {
  name: "speckit",
  holds: "plan",
  recognises: ({ lines }) => isNumberedBy(lines, IDS),
  read: ({ sources: [source] }) => withStatedOrder(source, readChecklist(source, { ids: IDS, needsId: true })),
};
