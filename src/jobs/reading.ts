import * as z from "zod";
import { type ResearchScope, researchSchema, scopeOf, writeResearch } from "../documents/research.ts";
import { reviewSchema } from "../proof/report.ts";
import { git } from "../system/git.ts";
import type { Job, Work, WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { withCheckout } from "./work-tree.ts";

// Work that changes nothing: research, the review of a feature, and listing what a person pushed.

const WHERE: Record<ResearchScope, string> = {
  local: "Answer from the repository alone.",
  external: "Answer from documentation and other sources on the web.",
  both: "Use the repository, and the web where it does not say.",
};

export async function workOnResearch(job: WorkJob): Promise<Work> {
  const topic = job.state.research.find(({ number }) => String(number) === job.run.subject)?.topic ?? "";
  const scope = scopeOf(topic);
  const prompt = await buildPrompt(job, "research", { topic, brief: job.briefText, where: WHERE[scope] });
  const outcome = await withCheckout(job, job.run.base, (cwd) =>
    job.meter.ask({ job: "research", prompt, cwd, resultSchema: researchSchema, web: scope !== "local" }),
  );
  return outcome.ok ? { note: writeResearch(topic, outcome.result) } : { stop: outcome.message };
}

async function pathsChanged({ repo }: Job, range: string): Promise<string[]> {
  return (await git(repo, ["diff", "-z", "--name-only", "--no-renames", range])).split("\0").filter(Boolean);
}

/** The review is a second opinion. Without one, the commands still decide. */
export async function workOnReview(job: WorkJob): Promise<Work> {
  const { base, head } = job.run;
  if (!job.config.review || head === null) return {};
  const files = (await pathsChanged(job, `${base}...${head}`)).slice(0, 300).map((path) => `- ${path}`);
  const prompt = await buildPrompt(job, "review", { brief: job.briefText, files: files.join("\n") });
  const resultSchema = reviewSchema.extend({ deferred: z.array(z.string()).default([]) });
  const outcome = await withCheckout(job, head, (cwd) => job.meter.ask({ job: "review", prompt, cwd, resultSchema }));
  return outcome.ok
    ? { review: { criteria: outcome.result.criteria }, deferred: outcome.result.deferred }
    : { stop: outcome.message };
}

export async function listPushedFiles(job: Job): Promise<Work> {
  const { base, head, previousHead } = job.run;
  if (previousHead === null) return {};
  const onBranch = new Set(await pathsChanged(job, `${base}...${head}`));
  // After a force push, the commit that was there before may be gone.
  const pushed = await pathsChanged(job, `${previousHead}..${head}`).catch(() => [...onBranch]);
  return { touched: pushed.filter((path) => onBranch.has(path)) };
}
