import { linesWithEndings, sectionMarksIn } from "../../text/compiled-section.ts";
import { errorAt, type Reading } from "../../text/finding.ts";

const START = "<!-- briefwright:start (briefwright compile rewrites this section) -->";
const END = "<!-- briefwright:end -->";

/** Sets the marked section, or adds it at the end. Every character outside it stays as it is. */
export function withSection(text: string, body: string): Reading<string> {
  const raw = linesWithEndings(text);
  const { marks, findings } = sectionMarksIn(raw);
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const section = [START, "", ...body.trim().split("\n"), "", END].join(newline);
  const [start, end] = marks;
  if (!start) {
    if (findings.length > 0) return { value: null, findings };
    const gap = text.trim() === "" || text.endsWith(newline.repeat(2)) ? 0 : text.endsWith(newline) ? 1 : 2;
    return { value: text + newline.repeat(gap) + section + newline, findings: [] };
  }
  if (!end || marks.map(({ which }) => which).join() !== "start,end") {
    const message = `Briefwright's section needs one start mark and then one "${END}". Mend the marks, or delete the section.`;
    return { value: null, findings: [errorAt(start.number, "marks", message)] };
  }
  const offsetOf = (line: number): number => raw.slice(0, line - 1).join("").length;
  const from = text.indexOf("<!--", offsetOf(start.number));
  const close = raw[end.number - 1]?.indexOf("-->") ?? -1;
  if (close < 0) return { value: null, findings: [errorAt(end.number, "marks", `Write this mark as "${END}".`)] };
  return {
    value: text.slice(0, from) + section + text.slice(offsetOf(end.number) + close + "-->".length),
    findings: [],
  };
}

export function hasSection(text: string): boolean {
  return sectionMarksIn(linesWithEndings(text)).marks.some(({ which }) => which === "start");
}
