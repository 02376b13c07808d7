import type { Format } from "../outline.ts";
import { criteriaIn } from "../spec/criteria.ts";
import { readSpec } from "../spec/sections.ts";
import { hasHeading } from "../text/markdown.ts";
import { metaText, type Source } from "../text/source.ts";

/** These differ only in how they are recognised: one reader knows all their headings. */
export function specFormat(name: string, recognises: (source: Source) => boolean): Format {
  return {
    name,
    holds: "brief",
    recognises,
    read: ({ sources: [source] }) => ({ spec: readSpec(source), findings: [] }),
  };
}

export const quaestor = specFormat(
  "quaestor",
  (source) => /^spec-[a-z]+-/i.test(metaText(source, "id")) || /(^|\/)\.quaestor\/specs\/.*\.md$/.test(source.path),
);

export const specflowUnit = specFormat(
  "specflow",
  ({ lines }) => hasHeading(lines, /^explicit out of scope$/) && hasHeading(lines, /^acceptance criteria$/),
);

/** Spec Kit's `spec.md`, Kiro's `requirements.md`, OpenSpec's `proposal.md`, and anything else with criteria. */
export const spec = specFormat(
  "spec",
  (source) => criteriaIn(source, source.lines).length > 0 || hasHeading(source.lines, /^what changes$/),
);
