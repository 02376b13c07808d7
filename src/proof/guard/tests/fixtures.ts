import type { ChangedFile } from "../../../change/change.ts";
import type { Finding } from "../../../text/finding.ts";
import { error } from "../../source/findings.ts";
import { textOf } from "../../source/lines.ts";
import { inserted } from "../../source/lists.ts";

const EXPECTATION = /golden|expected|snapshot|approved|\.(snap|out)$/i;
const ENTRY_START = /^(?=exports\[|# name: )/m;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** With `mayGrow`, new keys and new rows are allowed, though not inside what a row expects. */
function keepsData(before: unknown, after: unknown, mayGrow: boolean): boolean {
  if (Array.isArray(before) && Array.isArray(after)) {
    if (!mayGrow)
      return before.length === after.length && before.every((item, index) => keepsData(item, after[index], false));
    const rows = new Set(after.map((row) => JSON.stringify(row)));
    return before.every(
      (row, index) => rows.has(JSON.stringify(row)) || (isRecord(row) && keepsData(row, after[index], true)),
    );
  }
  if (!isRecord(before) || !isRecord(after)) return before === after;
  const added = Object.keys(after).filter((key) => !Object.hasOwn(before, key));
  if (added.some((key) => !mayGrow || /^(skip|only|todo)/i.test(key))) return false;
  return Object.entries(before).every(([key, value]) =>
    keepsData(value, after[key], mayGrow && !/^(expect|want|out|result)/i.test(key)),
  );
}

function keepsContent(path: string, before: string, after: string): boolean {
  if (ENTRY_START.test(before)) {
    const entries = (text: string) =>
      text
        .split(ENTRY_START)
        .filter((entry) => ENTRY_START.test(entry))
        .map((entry) => entry.trim());
    const byName = new Map(entries(after).map((entry) => [entry.split(/\] =|\n/, 1)[0], entry]));
    return entries(before).every((entry) => byName.get(entry.split(/\] =|\n/, 1)[0]) === entry);
  }
  const mayGrow = !EXPECTATION.test(path);
  try {
    return keepsData(JSON.parse(before), JSON.parse(after), mayGrow);
  } catch {
    const [old = [], now = []] = [before, after].map((text) => text.trimEnd().split("\n"));
    return inserted(now, old).length === 0 && (mayGrow || old.length === now.length);
  }
}

/** Fixtures, snapshots and golden files hold expectations. They may gain entries or move, and nothing else. */
export function changedFixtures(data: ChangedFile[], all: ChangedFile[]): Finding[] {
  const arrived = new Set(
    data.some(({ after }) => !after) ? all.filter(({ before }) => !before).map(({ after }) => textOf(after)) : [],
  );
  return data.flatMap(({ path, before, after }) => {
    if (!before) return [];
    if (!after) {
      const message = "This fixture or snapshot of existing tests was removed.";
      return before.length === 0 || arrived.has(textOf(before)) ? [] : [error("fixture-changed", path, 1, message)];
    }
    const [old, now] = [textOf(before), textOf(after)];
    if (before.includes(0) ? before.equals(after) : keepsContent(path, old, now)) return [];
    const line = (inserted(old.split("\n"), now.split("\n"))[0] ?? 0) + 1;
    const message = "This fixture or snapshot was changed, and with it what existing tests expect.";
    return [error("fixture-changed", path, line, message)];
  });
}
