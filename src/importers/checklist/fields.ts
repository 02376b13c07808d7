import type { Line } from "../../text/lines.ts";
import { keyOf, type Reference, referenceTo } from "../outline.ts";
import { unique } from "../text/lists.ts";
import { fieldOf, LINE_LENGTH, textOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";

export const FILES_FIELD = /^((target |affected |key )?files?( to \w+| modified| changed)?|対象ファイル|文件|파일)$/;
export const VERIFY_FIELD =
  /^(verify|verification|verify command|validate|validation|checks?|checkpoints?|independent test)$/;

const DEPENDS =
  /\b(?:depends? (?:up)?on|depends|dependenc(?:y|ies)|deps|blocked by|requires|after)\b[:*_ ]{1,5}|(?:依赖|依存)[:： ]{0,2}/gi;

/** The ids straight after "depends on". An id elsewhere in a sentence is only a mention. */
export function needsIn(source: Source, lines: Line[], ids: RegExp): Reference[] {
  return lines.flatMap((line) => {
    const text = line.kind === "text" ? line.text.slice(0, LINE_LENGTH) : "";
    return [...text.matchAll(DEPENDS)].flatMap(({ 0: phrase, index }) => {
      const words = text.slice(index + phrase.length, index + 200).split(/[\s,、，&+–]+|-(?=[A-Z]\d)/);
      const listed = words.filter((word) => !/^(and|tasks?|steps?|-|)$/i.test(word));
      const found = listed.map((word) => ids.exec(`${word.replace(/[)_.;*\]]{1,4}$/, "")}:`)?.[1]);
      const run = found.slice(0, found.includes(undefined) ? found.indexOf(undefined) : undefined);
      // "Requires 3.11" and "after 2 tries" name no step.
      const isLoose = /^(requires|after)/i.test(phrase) || !/[:：]|on|by/i.test(phrase);
      return run.flatMap((id) => (id && !(isLoose && /^\d/.test(id)) ? referenceTo(id, placeIn(source, line)) : []));
    });
  });
}

/** The labels of the requirements and stories that a step names. */
export function requirementLabelsIn(lines: Line[]): string[] {
  const listed = fieldOf(lines, /^(requirements?|validates|要件|需求|요구사항)$/).map(({ text }) =>
    text.slice(0, LINE_LENGTH),
  );
  const named = textOf(lines).match(/\b(US ?\d{1,3}|(FR|SC|AC)-?\d{1,4})\b/g) ?? [];
  return unique(
    [...(listed.join(" ").match(/\b\d{1,3}(\.\d{1,3})?\b/g) ?? []), ...named].map((label) =>
      keyOf(label.replace(" ", "")),
    ),
  );
}
