import * as z from "zod";
import { lintBrief } from "../documents/lint/brief.ts";
import { lintPlan } from "../documents/lint/plan.ts";
import type { Plan } from "../documents/plan.ts";
import { readPlan } from "../documents/read-plan.ts";
import { tryCommands } from "../proof/try-commands.ts";
import { gitPaths } from "../system/git.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { fileMatcher } from "../text/globs.ts";
import { proofSetting, type WorkJob } from "./job.ts";
import { buildPrompt, section } from "./prompts.ts";

const MOST_REASONS = 80;

const lines = z.array(z.string()).default([]);
const critiqueSchema = z.object({ blockers: lines, creep: lines, gaps: lines });

export interface Objections {
  /** What the planner is asked to fix. */
  blocking: string[];
  /** What the person is told, if the plan stays as it is. Lint errors reach them another way. */
  concerns: string[];
}

/** A path in the design that is marked `[MODIFY]` or `[DELETE]`. */
const MARKED_PATH = /([\w@.][\w@./-]{0,200})`? +\[(?:MODIFY|DELETE)\]/g;
/** A code span that holds a path with a folder and an extension. */
const PATH_IN_CODE = /`(\w[\w.-]{0,80}(?:\/[\w.-]{1,80}){1,12}\.[a-z]{1,5})`/g;

function pathsIn(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, path = ""]) => path);
}

export function mergedTaskIds({ state }: WorkJob): string[] {
  return state.tasks.filter(({ status }) => status === "done").map(({ id }) => id);
}

/** Whether the plan's text is a person's, which the planner cannot reword. */
function isPersonsPlan({ run, state }: WorkJob): boolean {
  return run.kind === "trial" || (run.kind === "plan" && state.imported.length > 0);
}

/** For the planner's first draft: why a person's plan was sent to it. */
export function whatToMend(job: WorkJob, planText: string | null | undefined): string {
  if (!planText || !isPersonsPlan(job)) return "";
  const linted = errorsIn(lintPlan(planText, job.briefText)).map(describeFinding);
  return section("Mend it, for these reasons", [...job.state.concerns, ...linted].slice(0, MOST_REASONS));
}

/** Files that the plan takes to exist, and that neither the repository has nor any task creates. */
function missingFiles(plan: Plan, existing: string[]): { path: string; isMustHave: boolean }[] {
  const exists = (path: string): boolean => existing.some(fileMatcher([path]));
  const isCreated = fileMatcher(plan.tasks.flatMap(({ files }) => files));
  // A tree drawn in the design names files without their folders.
  const isNamed = (path: string): boolean => existing.some((other) => other.endsWith(`/${path}`));
  const marked = pathsIn(plan.design, MARKED_PATH).filter((path) => !isNamed(path));
  const required = plan.tasks.flatMap(({ must_haves: { artifacts, key_links } }) => [
    ...artifacts.map(({ path }) => path),
    ...key_links.map(({ from }) => from),
  ]);
  const cited = plan.tasks.flatMap(({ instructions }) =>
    pathsIn(instructions, PATH_IN_CODE).filter((path) => exists(path.split("/")[0] ?? "")),
  );
  return [...new Set([...marked, ...[...required, ...cited].filter((path) => !isCreated(path))])]
    .filter((path) => !exists(path))
    .map((path) => ({ path, isMustHave: required.includes(path) && !isCreated(path) }));
}

export async function tryOut(job: WorkJob, plan: Plan): Promise<Finding[]> {
  const { base } = job.run;
  const existing = await gitPaths(job.repo, "ls-tree", ["-r", "--name-only", base]);
  const missing = missingFiles(plan, existing).map(
    ({ path, isMustHave }): Finding => ({
      rule: "missing-file",
      severity: isMustHave || !isPersonsPlan(job) ? "error" : "warning",
      message: `The plan cites ${path}, which does not exist and which no task creates.`,
    }),
  );
  // A task that has merged passes at this base, as it should.
  const merged = mergedTaskIds(job);
  const tasks = plan.tasks.filter(({ id }) => !merged.includes(id));
  return [...missing, ...(await tryCommands({ ...proofSetting(job), base, tasks }))];
}

/** Cheapest first: lint, then trying the plan against the repository, then a fresh critic. */
export async function objectTo(
  job: WorkJob,
  cwd: string,
  documents: { brief: string; plan: string | null },
): Promise<Objections> {
  const { brief, plan } = documents;
  const planFindings = plan === null ? [] : lintPlan(plan, brief);
  const linted = errorsIn([...lintBrief(brief), ...planFindings]);
  const read = plan === null ? null : readPlan(plan).value;
  if (linted.length > 0 || plan === null || !read) return { blocking: linted.map(describeFinding), concerns: [] };

  const tried = await tryOut(job, read);
  const concerns = tried.map(describeFinding);
  if (errorsIn(tried).length > 0) return { blocking: concerns, concerns };

  // A critic would cost about as much as the one task that it checks.
  if (read.tasks.length === 1 && planFindings.length + tried.length === 0) return { blocking: [], concerns };

  const prompt = await buildPrompt(job, "critique", { brief, plan });
  const critique = await job.meter.ask({ job: "critique", prompt, cwd, resultSchema: critiqueSchema });
  if (!critique.ok)
    return { blocking: [], concerns: [...concerns, `No critic checked this plan. ${critique.message}`] };
  const { blockers, creep, gaps } = critique.result;
  const beyond = creep.map((text) => `Beyond the brief: ${text}`);
  const missing = gaps.map((text) => `Missing: ${text}`);
  // The planner may not take anything out of a person's plan, so another draft would be paid for in vain.
  const blocking = [...blockers, ...(isPersonsPlan(job) ? [] : beyond), ...missing];
  return { blocking, concerns: [...concerns, ...blockers, ...beyond, ...missing] };
}
