import * as z from "zod";
import { reviewSchema } from "../change/report.ts";
import { changedPaths } from "../system/git-change.ts";
import type { Work, WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { withCheckout } from "./work-tree.ts";

/** The review is a second opinion. Without one, the commands still decide. */
export async function workOnReview(job: WorkJob): Promise<Work> {
  const { base, head } = job.run;
  if (!job.config.review || head === null) return {};
  const files = (await changedPaths(job.repo, `${base}...${head}`)).slice(0, 300).map((path) => `- ${path}`);
  const prompt = await buildPrompt(job, "review", { brief: job.briefText, files: files.join("\n") });
  const resultSchema = reviewSchema.extend({ deferred: z.array(z.string()).default([]) });
  const outcome = await withCheckout(job, head, (cwd) => job.meter.ask({ job: "review", prompt, cwd, resultSchema }));
  return outcome.ok
    ? { review: { criteria: outcome.result.criteria }, deferred: outcome.result.deferred }
    : { stop: outcome.message };
}
