import * as z from "zod";
import { findingSchema } from "../text/finding.ts";

const status = z.enum(["pass", "fail"]);

const commandRecordSchema = z.object({
  /** Why it ran, such as "without the change" or "lint". */
  label: z.string(),
  command: z.string(),
  /** Whether it did what was asked of it: a run that must go red passes by failing. */
  status,
  /** One line, such as "4 tests passed" or "exit status 1". */
  outcome: z.string(),
  /** Trimmed, with secrets removed. */
  output: z.string(),
});

export const checkResultSchema = z.object({
  name: z.enum(["proof", "checks", "guard"]),
  status,
  /** One line: the leading blocker, or what was shown. */
  reason: z.string(),
  findings: z.array(findingSchema),
  commands: z.array(commandRecordSchema),
  /**
   * On `proof`, when the verify commands really failed without the change: the tests that failed or did not exist
   * then, and pass now. Empty when the runner prints no names.
   */
  redToGreen: z.array(z.string()).optional(),
});

export const reportSchema = z.object({ verdict: status, checks: z.array(checkResultSchema) });

export const evidenceSchema = z.object({ file: z.string(), line: z.number().int().positive(), note: z.string() });

/** How many of the tests that went from red to green are shown to a reviewer, and stored with a task. */
export const MOST_TESTS_SHOWN = 200;

export const opinionSchema = z.object({
  id: z.string(),
  met: z.boolean(),
  reason: z.string(),
  evidence: z.array(evidenceSchema),
  /** The names of tests that, in the reviewer's view, check this criterion. */
  tests: z.array(z.string()).optional(),
});

/** A reviewing agent's opinion. It can fail a criterion, but never pass one by itself. */
export const reviewSchema = z.object({
  criteria: z.array(opinionSchema),
  /** In the review of a task, faults that are about no criterion. */
  problems: z.array(evidenceSchema).optional(),
  /** In the review of a task, a digest of what was read. */
  about: z.string().max(64).optional(),
});

export const criterionResultSchema = z.object({
  id: z.string(),
  /** `unproven`: nothing but a reader, or nothing but a command that no reader backs, speaks to it. A person has to. */
  status: z.enum(["pass", "partial", "fail", "unproven"]),
  reason: z.string(),
  /** The named tests that are tied to it, and went from red to green. */
  tests: z.array(z.string()).optional(),
  commands: z.array(z.string()),
  /** Only places that exist at the verified commit, each with the text of its line. */
  evidence: z.array(evidenceSchema.extend({ text: z.string().max(200).optional() })),
});

/** The verdict is `pass` when every check passes and no criterion is `partial` or `fail`. */
const featureReportSchema = reportSchema.extend({
  criteria: z.array(criterionResultSchema),
  /** Tasks whose commands or must-haves no longer hold. */
  brokenTasks: z.array(z.string()),
});

export type CommandRecord = z.infer<typeof commandRecordSchema>;
export type CheckResult = z.infer<typeof checkResultSchema>;
export type Report = z.infer<typeof reportSchema>;
export type Evidence = z.infer<typeof evidenceSchema>;
export type Review = z.infer<typeof reviewSchema>;
export type CriterionResult = z.infer<typeof criterionResultSchema>;
export type FeatureReport = z.infer<typeof featureReportSchema>;

/** The rule of a finding that the repository's set-up is to blame for, and not the change. */
export const SET_UP_FAULT = "set-up";

/** Why no change could pass these checks until a person mends the set-up, or null. */
export function setUpFaultIn(checks: CheckResult[]): string | null {
  const findings = checks.flatMap((check) => check.findings);
  return findings.find(({ rule, severity }) => rule === SET_UP_FAULT && severity === "error")?.message ?? null;
}

/** The files that the guard refused as out of scope. */
export function outOfScopeIn(checks: CheckResult[]): string[] {
  const findings = checks.flatMap((check) => check.findings);
  return findings
    .flatMap(({ rule, severity, file }) => (rule === "scope" && severity === "error" && file ? file : []))
    .slice(0, 30);
}
