import type { Finding } from "./finding.ts";
import { scanLines } from "./lines.ts";

const MARK = /^<!-- ?briefwright:(start|end)\b/i;

/** Each line with its own ending. */
export function linesWithEndings(text: string): string[] {
  return text.split(/(?<=\n|\r(?!\n))/);
}

/** The marks around what `briefwright compile` wrote into a file. One that is shown in a code block is only an example. */
export function sectionMarksIn(raw: string[]): { marks: { which: string; number: number }[]; findings: Finding[] } {
  const { lines, findings } = scanLines(raw.map((line) => line.replace(/^\ufeff/, "").trimEnd()));
  const marks = lines.flatMap(({ kind, number }) => {
    const which = kind !== "code" && MARK.exec(raw[number - 1]?.trim() ?? "")?.[1]?.toLowerCase();
    return which ? { which, number } : [];
  });
  return { marks, findings };
}

/** The section is for agents that people drive by hand, and would mislead one in a run. */
export function withoutCompiledSection(text: string): string {
  const raw = linesWithEndings(text);
  const [start, end] = sectionMarksIn(raw).marks;
  if (start?.which !== "start" || end?.which !== "end") return text;
  const afterEnd = (raw[end.number - 1] ?? "").replace(/^.*?-->/, "");
  return [...raw.slice(0, start.number - 1), afterEnd, ...raw.slice(end.number)].join("");
}
