import type { Line } from "../../text/lines.ts";
import { keyOf, type Reference, referenceTo } from "../outline.ts";
import { unique } from "../text/lists.ts";
import { blocksNamed, fieldOf, LINE_LENGTH, textOf } from "../text/markdown.ts";
import { listedPaths } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";

export const FILES_FIELD = /^((target |affected |key )?files?( to \w+| modified| changed)?|対象ファイル|文件|파일)$/;
export const VERIFY_FIELD =
  /^(verify|verification|verify command|validate|validation|checks?|checkpoints?|independent test)$/;

const MANUAL =
  /^\W*((perform|run|do|final) )?manual(ly)?:? (\S+ ){0,2}?(test|verif|check(?!-|out|list)|qa|smoke|validat|confirm)|^\W*(test|verify|check|validate|confirm)\b.{0,80}\b(manually|by hand)\b|[[(]manual( test| check)?[\])]|^\P{L}*(手[动動]|수동) ?(测试|測試|验证|驗證|テスト|確認|테스트)/iu;
/** `(AC: #1, #2)`, `AC 1-3`, `AC-2.2.1` and `(AC: all)`. */
const CRITERIA_LIST = /\bACs?[:：]? ?((?:[Aa]ll\b|[#-]?\d[\d.]{0,12}|[,&– ]|and\b|AC){1,60})/g;

/** Whether a title asks a person to check something. */
export function isManual(title: string): boolean {
  return MANUAL.test(title.replace(/^(\[\w+\] ?|(step |task |subtask )?[\d.]+:? )+(?<!\[manual\] ?)/i, ""));
}

/** The paths under a Files label or heading. The list ends where prose or code begins. */
export function filesListedIn(lines: Line[]): string[] {
  const field = [...fieldOf(lines, FILES_FIELD), ...blocksNamed(lines, FILES_FIELD).flatMap((block) => block.lines)];
  const own = new Set(lines);
  const listed: Line[] = [];
  let isOpen = true;
  for (const line of field) {
    // `fieldOf` gives a label's line as a copy, without the label.
    if (!own.has(line)) isOpen = true;
    else if (!line.text.trim()) continue;
    else if (listed.at(-1)?.text && !/^\s*([-|]|\d+\.) /.test(line.text))
      isOpen &&= line.number === (listed.at(-1)?.number ?? 0) + 1 && line.kind === listed.at(-1)?.kind;
    if (isOpen && !line.kind.startsWith("fence")) listed.push(line);
  }
  const isOnlyRead = /^\s*- \W*(read|reference|see|run)\b/i;
  return listedPaths(listed.map(({ text }) => text).filter((text) => !isOnlyRead.test(text)));
}

function criteriaNamedIn(text: string): string[] {
  return [...text.matchAll(CRITERIA_LIST)].flatMap(([, list = ""]) => {
    const spelled = list.replace(
      /(?<![\d.])(\d{1,2}) ?[-–] ?(?:AC|#)?(\d{1,2})(?![\d.])/g,
      (_, from: string, to: string) =>
        Array.from({ length: Number(to) - Number(from) + 1 }, (_unused, step) => Number(from) + step).join(),
    );
    return /^all/i.test(list) ? ["all"] : (spelled.match(/\d+(\.\d+)*/g) ?? []).map((number) => `AC${number}`);
  });
}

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
      const leading = found.slice(0, found.includes(undefined) ? found.indexOf(undefined) : undefined);
      // "Requires 3.11" and "after 2 tries" name no step.
      const isLoose = /^(requires|after)/i.test(phrase) || !/[:：]|on|by/i.test(phrase);
      return leading.flatMap((id) =>
        id && !(isLoose && /^\d/.test(id)) ? referenceTo(id, placeIn(source, line)) : [],
      );
    });
  });
}

/** The labels of the requirements and stories that a step names. */
export function requirementLabelsIn(lines: Line[]): string[] {
  const listed = fieldOf(lines, /^(requirements?|validates|要件|需求|요구사항)$/).map((line) =>
    line.text.slice(0, LINE_LENGTH),
  );
  const text = textOf(lines);
  const named = [...(text.match(/\b(US ?\d{1,3}|(FR|SC)-?\d{1,4})\b/g) ?? []), ...criteriaNamedIn(text)];
  return unique(
    [...(listed.join(" ").match(/\b\d{1,3}(\.\d{1,3})?\b/g) ?? []), ...named].map((label) =>
      keyOf(label.replace(" ", "")),
    ),
  );
}
