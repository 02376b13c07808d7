import * as z from "zod";
import redraftTemplate from "../../templates/prompts/redraft.md?raw";
import type { AgentOutcome } from "../agents/agent.ts";
import { brokenIn, type Rehearsal } from "../change/rehearsal.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { stampPlan } from "../documents/edit.ts";
import { mendedPlan } from "../documents/mend-plan.ts";
import { documentPath } from "../documents/paths.ts";
import { readPlan } from "../documents/read-plan.ts";
import { researchPath } from "../documents/research.ts";
import { fingerprint } from "../engine/fingerprint.ts";
import { CORRECTIONS_REQUEST } from "../engine/source.ts";
import { messageOf } from "../system/errors.ts";
import { readBlobs } from "../system/git.ts";
import { decodeText } from "../text/decode.ts";
import { paragraphs } from "../text/layout.ts";
import { fillTemplate } from "../text/template.ts";
import { clip } from "../text/visible-text.ts";
import { amended, amendmentSchema, nextCriterion, redrafted, withCorrections } from "./amendment.ts";
import type { Job, Work, WorkJob } from "./job.ts";
import { mergedTaskIds, objectTo, whatToMend } from "./plan-review.ts";
import { buildPrompt, planFormatOf, scanPromptInputs, section } from "./prompts.ts";
import { describeRehearsal, rehearseBase } from "./rehearsal.ts";
import { withCheckout } from "./work-tree.ts";

const MOST_REVISIONS = 3;
const MOST_FLAGGED = 8;
const KEEP_EDITS = "The plan so far, which people may have edited. Keep their edits";
const COMPLETE_IMPORT =
  "The team's own plan. Keep every task with its id, kind and dependencies, and fill in the files, verify commands and covers. Its instructions stay as they are, so under a task write only what you add to them. Nothing that you write outside the tasks is kept";

const partsSchema = z.array(z.object({ title: z.string(), body: z.string() })).default([]);
const planResultSchema = z.object({ plan: z.string().min(1), parts: partsSchema });
/** Both additions are optional, so the rules' brief stands with an agent that only knows how to plan. */
const redraftResultSchema = planResultSchema.extend({
  brief: amendmentSchema.optional(),
  assumptions: z.array(z.string()).default([]),
});
const refineResultSchema = amendmentSchema.extend({ plan: z.string().default("") });

type PlanResult = z.infer<typeof planResultSchema> & Partial<z.infer<typeof redraftResultSchema>>;

interface Draft {
  brief: string;
  plan: string | null;
  parts: z.infer<typeof partsSchema>;
  takenIn?: number | undefined;
}

async function readAtBase({ repo, run }: Job, paths: string[]): Promise<(string | null)[]> {
  const blobs = await readBlobs(
    repo,
    paths.map((path) => `${run.base}:${path}`),
  );
  return blobs.map((bytes) => bytes && decodeText(bytes).value);
}

/** Drafts and revises until nothing blocks. The last draft is kept whatever happens, with what still stands against it. */
function draftAndRevise(
  job: WorkJob,
  write: (cwd: string, feedback: string) => Promise<AgentOutcome<Draft>>,
): Promise<Work> {
  let work: Work | null = null;
  return withCheckout(job, job.run.base, async (cwd) => {
    let feedback = "";
    for (let revisions = 0; revisions <= MOST_REVISIONS; revisions++) {
      const outcome = await write(cwd, feedback);
      if (!outcome.ok) return work ?? { stop: outcome.message };
      const draft = outcome.result;
      const { blocking, concerns } = await objectTo(job, cwd, draft);
      const entries = readPlan(draft.plan ?? "").value?.tasks.flatMap(({ files }) => files) ?? [];
      work = {
        documents: {
          ...draft,
          concerns: [...(await scanPromptInputs(job, entries)).slice(0, MOST_FLAGGED), ...concerns],
        },
      };
      if (blocking.length === 0) break;
      job.log(blocking.join("\n"));
      feedback = [
        section("Your last draft of the plan", draft.plan),
        section("Revise it, for these reasons", blocking),
      ].join("\n\n");
    }
    return work ?? {};
  }).catch((error: unknown) => {
    if (!work) throw error;
    job.log(`The revision broke, so the draft before it is kept: ${messageOf(error)}`);
    return work;
  });
}

/** Nothing is paid for a plan whose every task would fail on the set-up. */
export async function workOnPlan(job: WorkJob): Promise<Work> {
  const rehearsal = await rehearseBase(job);
  const [broken] = brokenIn(rehearsal);
  if (broken)
    return {
      rehearsal,
      isSetUpFault: true,
      stop: `In ${CONFIG_PATH}, ${broken.name} ${broken.outcome}. ${broken.fix}`,
    };
  return { rehearsal, ...(await writePlan(job, rehearsal)) };
}

/** Why the planner is to redraft the brief, or null when a model or a person has written it and nothing has come since. */
function reasonToRedraft({ state: { source, imported }, briefText }: WorkJob): string | null {
  if (source?.corrections.length)
    return "Intent ends with what was said after the brief was written. The rest of the brief does not follow it yet.";
  const isByRules = imported.length === 0 && source?.rulesBrief === fingerprint(briefText);
  return isByRules ? "Rules put this brief together from people's words, without understanding them." : null;
}

async function writePlan(job: WorkJob, rehearsal: Rehearsal): Promise<Work> {
  const { state } = job;
  const corrections = state.source?.corrections ?? [];
  const reason = reasonToRedraft(job);
  let brief = withCorrections(job.briefText, corrections);
  const notePaths = state.research
    .filter(({ status }) => status === "done")
    .map(({ number, topic }) => researchPath(state.feature, number, topic));
  const [earlier, ...notes] = await readAtBase(job, [documentPath(state.feature, "plan"), ...notePaths]);
  const values = {
    exploration: state.planRequest?.quick
      ? "Be quick: open only the files that will change and their tests."
      : "Explore first: find the code that will change, what calls it, how similar things are done here, and how tests are run.",
    research: section("Research", notes.map((note) => clip(note ?? "", 6000)).join("\n\n")),
    earlier: section(state.imported.length > 0 ? COMPLETE_IMPORT : KEEP_EDITS, earlier),
    rehearsal: describeRehearsal(rehearsal),
  };
  const format = await planFormatOf(job);
  return draftAndRevise(job, async (cwd, feedback) => {
    const redraft = reason && fillTemplate(redraftTemplate, { reason, nextCriterion: nextCriterion(brief) });
    const prompt = await buildPrompt(job, "plan", {
      ...values,
      brief,
      format: paragraphs(redraft, format),
      feedback: feedback || whatToMend(job, earlier),
    });
    const resultSchema: z.ZodType<PlanResult> = reason ? redraftResultSchema : planResultSchema;
    const outcome = await job.meter.ask({ job: "plan", prompt, cwd, resultSchema });
    if (!outcome.ok) return outcome;
    // A revision sees the brief as the draft before it left it.
    brief = redrafted(brief, outcome.result.brief, outcome.result.assumptions ?? []);
    const takenIn = brief === job.briefText ? undefined : corrections.length;
    const drafted = stampPlan(outcome.result.plan, state);
    const plan = state.imported.length > 0 && earlier ? mendedPlan(earlier, drafted) : drafted;
    return { ...outcome, result: { brief, plan, parts: outcome.result.parts, takenIn } };
  });
}

export async function workOnRefinement(job: WorkJob): Promise<Work> {
  const { state } = job;
  const [current, plan = null] = await readAtBase(job, [
    documentPath(state.feature, "brief"),
    documentPath(state.feature, "plan"),
  ]);
  const brief = current ?? job.briefText;
  const [request = ""] = state.refinements;
  const corrections = request.startsWith(CORRECTIONS_REQUEST) ? [request.slice(CORRECTIONS_REQUEST.length)] : [];
  const values = {
    request,
    brief,
    earlier: [section("The plan", plan), section("Tasks that have merged", mergedTaskIds(job))].join("\n\n"),
    format: plan === null ? "" : await planFormatOf(job),
    nextCriterion: nextCriterion(brief),
  };
  return draftAndRevise(job, async (cwd, feedback) => {
    const prompt = await buildPrompt(job, "refine", { ...values, feedback });
    const outcome = await job.meter.ask({ job: "refine", prompt, cwd, resultSchema: refineResultSchema });
    if (!outcome.ok) return outcome;
    const { result } = outcome;
    const changed = withCorrections(amended(brief, result), corrections);
    return {
      ...outcome,
      result: { brief: changed, plan: plan && result.plan ? stampPlan(result.plan, state) : plan, parts: [] },
    };
  });
}
