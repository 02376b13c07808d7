import type { ChangedFile } from "../../../change/change.ts";
import type { Finding } from "../../../text/finding.ts";
import { error } from "../../source/findings.ts";
import { textOf } from "../../source/lines.ts";
import { inserted } from "../../source/lists.ts";
import { edited } from "./edited.ts";

/** Fixtures, snapshots and golden files hold expectations. To lose one is an error, and running judges the rest. */
export function changedFixtures(data: ChangedFile[], all: ChangedFile[]): Finding[] {
  const arrived = new Set(
    data.some(({ after }) => !after) ? all.filter(({ before }) => !before).map(({ after }) => textOf(after)) : [],
  );
  return data.flatMap(({ path, before, after }) => {
    if (!before?.length) return [];
    if (!after) {
      const message = "This fixture or snapshot of existing tests was removed.";
      return arrived.has(textOf(before)) ? [] : [error("fixture-changed", path, 1, message)];
    }
    const [old = [], now = []] = [before, after].map((bytes) => textOf(bytes).trimEnd().split("\n"));
    const [added, removed] = [inserted(old, now), inserted(now, old)];
    const line = (added[0] ?? removed[0] ?? 0) + 1;
    if (added.length === 0 && removed.some((index) => /\w/.test(old[index] ?? "")))
      return [error("fixture-changed", path, line, "This fixture or snapshot has lost entries, and gained none.")];
    const isSame = before.includes(0) ? before.equals(after) : added.length === 0;
    return isSame ? [] : [edited(path, line, "This fixture or snapshot")];
  });
}
