import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { type VerifyResult, verifyResultSchema, type WorkResult, workResultSchema } from "../engine/results.ts";
import { type Run, runSchema, type State } from "../engine/state.ts";
import { type RunRecordText, TRANSCRIPT_FILE } from "../jobs/record-text.ts";
import type { Project } from "./project.ts";
import { numbersIn } from "./versions.ts";

const recordSchema = runSchema.pick({ key: true, kind: true, subject: true, startedAt: true }).extend({
  id: z.number(),
  /** `worked`: the agent's work is saved, and only verifying it is left. */
  stage: z.enum(["queued", "working", "worked", "ended"]).default("queued"),
  outcome: z.enum(["passed", "failed", "finished", "question", "interrupted"]).nullable().default(null),
  costUsd: z.number().nullable().default(null),
  /** One line for each attempt that failed, and the last failure in full. */
  tried: z.array(z.string()).default([]),
  failure: z.string().nullable().default(null),
});

export type RunRecord = z.infer<typeof recordSchema>;

/** What Actions keeps of a workflow run: its progress, its log and its results. One folder for each. */
export class RunRecords {
  private readonly folder: string;

  constructor({ home }: Project, issue: number) {
    this.folder = join(home, "runs", String(issue));
  }

  private pathOf(id: number, name: string): string {
    return join(this.folder, String(id), name);
  }

  private read<T>(id: number, name: string, schema: z.ZodType<T>): T | null {
    const path = this.pathOf(id, name);
    if (!existsSync(path)) return null;
    try {
      return schema.parse(JSON.parse(readFileSync(path, "utf8")));
    } catch {
      // Like an artifact that has expired, a damaged file is a run without that result.
      return null;
    }
  }

  private write(id: number, name: string, value: object): void {
    const path = this.pathOf(id, name);
    writeFileSync(`${path}.part`, JSON.stringify(value), { flush: true });
    renameSync(`${path}.part`, path);
  }

  get(id: number): RunRecord | null {
    return this.read(id, "run.json", recordSchema);
  }

  all(): RunRecord[] {
    return numbersIn(this.folder).flatMap((id) => this.get(id) ?? []);
  }

  queue(run: Run): number {
    const id = (numbersIn(this.folder).at(-1) ?? 0) + 1;
    mkdirSync(this.pathOf(id, ""), { recursive: true });
    this.write(id, "run.json", recordSchema.parse({ ...run, id }));
    return id;
  }

  update(id: number, change: Partial<RunRecord>): void {
    this.write(id, "run.json", { ...this.get(id), ...change });
  }

  work(id: number): WorkResult | null {
    return this.read(id, "work.json", workResultSchema);
  }

  verdict(id: number): VerifyResult | null {
    return this.read(id, "verify.json", verifyResultSchema);
  }

  keep(id: number, name: "work" | "verify", result: WorkResult | VerifyResult): void {
    this.write(id, `${name}.json`, result);
  }

  keepRecord(id: number, { summary, transcript }: RunRecordText): void {
    writeFileSync(this.pathOf(id, "summary.md"), summary);
    writeFileSync(this.pathOf(id, TRANSCRIPT_FILE), transcript);
    this.log(id, `What the agents did is in summary.md and ${TRANSCRIPT_FILE}, beside this log.`);
  }

  logPath(id: number): string {
    return this.pathOf(id, "log.txt");
  }

  log(id: number, text: string): void {
    appendFileSync(this.logPath(id), `${text}\n`);
  }

  /** A work result holds a whole change, so it goes once nothing can ask for it. */
  prune({ runs, outbox, parked }: State): void {
    if (outbox.length + parked.length > 0) return;
    const unneeded = numbersIn(this.folder).filter((id) => !runs.some((run) => run.id === id));
    for (const id of unneeded) rmSync(this.pathOf(id, "work.json"), { force: true });
  }
}
