import type { MustHaves } from "../../documents/plan.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/values.ts";

function pathOf(value: unknown): string | undefined {
  const text = asText(value).replace(/^`(.*)`$/, "$1");
  return /^[^\s:]+$/.test(text) && /[./]/.test(text) && !text.startsWith("/") ? text : undefined;
}

/** What names no file cannot be checked by code. It is kept as a sentence in `notes`, for the agent to read. */
export function readMustHaves(value: unknown): { mustHaves: MustHaves; notes: string[] } {
  const { truths, artifacts, keylinks, ...others } = entriesOf(value);
  const mustHaves: MustHaves = { truths: textsOf(Array.isArray(value) ? value : truths), artifacts: [], key_links: [] };
  const notes = Object.entries(others).map(([key, inner]) => `${key}: ${asText(inner)}`);
  for (const artifact of listOf(artifacts)) {
    const { path: written = artifact, minlines, contains, exports, provides } = entriesOf(artifact);
    const path = pathOf(written);
    if (!path || provides) notes.push(path ? `${path}: ${asText(provides)}` : asText(artifact));
    if (!path) continue;
    const names = textsOf(exports).flatMap((name) => name.split(/, ?/));
    const least = /^\d{1,6}$/.test(asText(minlines)) ? { min_lines: Number(minlines) } : {};
    mustHaves.artifacts.push({ path, ...least, contains: textsOf(contains), exports: names });
  }
  for (const link of listOf(keylinks)) {
    const entries = entriesOf(link);
    const from = pathOf(entries.from);
    const to = asText(entries.to);
    const pattern = asText(entries.pattern);
    const isCheckable = from && to && (pattern || pathOf(to));
    if (isCheckable) mustHaves.key_links.push({ from, to, ...(pattern ? { pattern } : {}) });
    if (!isCheckable || entries.via)
      notes.push(isCheckable ? `${from} uses ${to}: ${asText(entries.via)}` : asText(link));
  }
  return { mustHaves, notes: notes.filter(Boolean) };
}
