import * as z from "zod";
import { VERIFY_ARTIFACT, WORK_ARTIFACT } from "../engine/results.ts";
import type { OwnRun } from "../github/run-ending.ts";
import type { Runner } from "./runner.ts";

// A job's result is GitHub's word. Its outputs are the job's own, and are trusted no more than its artifact.
const jobSchema = z.object({
  result: z.enum(["success", "failure", "cancelled", "skipped"]),
  outputs: z.object({ artifact: z.coerce.number().int().positive() }).nullable().catch(null),
});
const needsSchema = z.object({ work: jobSchema, verify: jobSchema });

function parseNeeds(text: string): z.infer<typeof needsSchema> {
  try {
    return needsSchema.parse(JSON.parse(text));
  } catch {
    throw new Error("The `needs` input must be toJSON(needs), in a job that needs the work and verify jobs.");
  }
}

/** Undefined for a workflow of version 1, which passes nothing on. */
export function ownRunOf({ input, runId, ref }: Runner): OwnRun | undefined {
  if (!input("needs")) return undefined;
  const { work, verify } = parseNeeds(input("needs"));
  const artifacts = new Map<string, number>();
  if (work.outputs) artifacts.set(WORK_ARTIFACT, work.outputs.artifact);
  if (verify.outputs) artifacts.set(VERIFY_ARTIFACT, verify.outputs.artifact);
  const jobs = new Map(Object.entries({ work: work.result, verify: verify.result }));
  return { id: runId, key: input("run"), branch: ref.replace("refs/heads/", ""), jobs, artifacts };
}
