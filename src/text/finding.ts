import * as z from "zod";

export const findingSchema = z.object({
  rule: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  file: z.string().optional(),
  line: z.number().int().positive().optional(),
});

/** One thing wrong with a document or a change. The message names the cause and the next step. */
export type Finding = z.infer<typeof findingSchema>;

/** What a reader returns. `value` is null exactly when a finding is an error. */
export interface Reading<T> {
  value: T | null;
  findings: Finding[];
}

export function errorsIn(findings: Finding[]): Finding[] {
  return findings.filter((finding) => finding.severity === "error");
}

export function describeFinding({ file, line, message }: Finding): string {
  const place = [file, line].filter((part) => part !== undefined).join(":");
  return place ? `${place}: ${message}` : message;
}

export function errorAt(line: number, rule: string, message: string): Finding {
  return { rule, severity: "error", line, message };
}

export function warningAt(line: number, rule: string, message: string): Finding {
  return { rule, severity: "warning", line, message };
}

export function readingOf<T>(value: T | null, findings: Finding[]): Reading<T> {
  return { value: errorsIn(findings).length > 0 ? null : value, findings };
}

/** Someone's text inside a message: quoted, on one line and short. */
export function quoted(text: string): string {
  const line = text.slice(0, 81).replace(/[\s\p{Cc}]+/gu, " ");
  return `"${text.length > 80 ? `${line.slice(0, 80)}…` : line}"`;
}
