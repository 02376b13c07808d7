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
