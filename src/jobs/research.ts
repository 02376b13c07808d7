import { type ResearchScope, researchSchema, scopeOf, writeResearch } from "../documents/research.ts";
import type { Work, WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { withCheckout } from "./work-tree.ts";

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
