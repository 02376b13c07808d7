import * as z from "zod";
import { describeFinding, errorsIn, type Finding } from "../documents/finding.ts";
import { fileMatcher } from "../documents/globs.ts";
import { lintBrief } from "../documents/lint/brief.ts";
import { lintPlan } from "../documents/lint/plan.ts";
import type { Plan } from "../documents/plan.ts";
import { readPlan } from "../documents/read-plan.ts";
import { tryCommands } from "../proof/try-commands.ts";
import { git } from "../system/git.ts";
import type { WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";

const lines = z.array(z.string()).default([]);
const critiqueSchema = z.object({ blockers: lines, creep: lines, gaps: lines });

export interface Objections {
  /** What the planner is asked to fix. */
  blocking: string[];
  /** What the person is told, if the plan stays as it is. Lint errors reach them another way. */
  concerns: string[];
}

/** Files that the plan takes to exist, and that neither the repository has nor any task creates. */
export function missingFiles(plan: Plan, existing: string[]): string[] {
  const exists = (path: string): boolean => existing.some(fileMatcher([path]));
  const isCreated = fileMatcher(plan.tasks.flatMap(({ files }) => files));
  const marked = [...plan.design.matchAll(/([\w@.][\w@./-]{0,200})`? +\[(?:MODIFY|DELETE)\]/g)].map(
    ([, path = ""]) => path,
  );
  const cited = plan.tasks.flatMap(({ instructions, must_haves: { artifacts, key_links } }) => [
    ...artifacts.map(({ path }) => path),
    ...key_links.map(({ from }) => from),
    ...[...instructions.matchAll(/`(\w[\w.-]{0,80}(?:\/[\w.-]{1,80}){1,12}\.[a-z]{1,5})`/g)]
      .map(([, path = ""]) => path)
      .filter((path) => exists(path.split("/")[0] ?? "")),
  ]);
  // A tree drawn in the design names files without their folders.
  const isNamed = (path: string): boolean => existing.some((other) => other.endsWith(`/${path}`));
  return [...new Set([...marked.filter((path) => !isNamed(path)), ...cited.filter((path) => !isCreated(path))])].filter(
    (path) => !exists(path),
  );
}

async function tryOut(job: WorkJob, plan: Plan): Promise<Finding[]> {
  const { repo, run, config, env, signal, state } = job;
  const existing = (await git(repo, ["ls-tree", "-r", "-z", "--name-only", run.base])).split("\0");
  const missing = missingFiles(plan, existing).map(
    (path): Finding => ({
      rule: "missing-file",
      severity: "error",
      message: `The plan cites ${path}, which does not exist and which no task creates.`,
    }),
  );
  // A task that has merged passes at this base, as it should.
  const merged = state.tasks.filter(({ status }) => status === "done").map(({ id }) => id);
  const tasks = plan.tasks.filter(({ id }) => !merged.includes(id));
  return [...missing, ...(await tryCommands({ repo, base: run.base, tasks, config, env, signal, mode: state.mode }))];
}

/** Cheapest first: lint, then trying the plan against the repository, then a fresh critic. */
export async function objectTo(
  job: WorkJob,
  cwd: string,
  documents: { brief: string; plan: string | null },
): Promise<Objections> {
  const { brief, plan } = documents;
  const linted = errorsIn([...lintBrief(brief), ...(plan === null ? [] : lintPlan(plan, brief))]);
  const read = plan === null ? null : readPlan(plan).value;
  if (linted.length > 0 || plan === null || !read) return { blocking: linted.map(describeFinding), concerns: [] };

  const tried = await tryOut(job, read);
  const concerns = tried.map(describeFinding);
  if (errorsIn(tried).length > 0) return { blocking: concerns, concerns };

  const prompt = await buildPrompt(job, "critique", { brief, plan });
  const critique = await job.meter.ask({ job: "critique", prompt, cwd, resultSchema: critiqueSchema });
  if (!critique.ok)
    return { blocking: [], concerns: [...concerns, `No critic checked this plan. ${critique.message}`] };
  const { blockers, creep, gaps } = critique.result;
  const blocking = [
    ...blockers,
    ...creep.map((text) => `Beyond the brief: ${text}`),
    ...gaps.map((text) => `Missing: ${text}`),
  ];
  return { blocking, concerns: [...concerns, ...blocking] };
}
