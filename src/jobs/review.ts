import { createHash } from "node:crypto";
import * as z from "zod";
import { evidenceSchema, MOST_TESTS_SHOWN, opinionSchema, type Review } from "../change/report.ts";
import { isInBriefs } from "../documents/paths.ts";
import { section } from "../documents/task-prompt.ts";
import type { TaskState } from "../engine/state.ts";
import { git } from "../system/git.ts";
import { changedFiles, changedPaths } from "../system/git-change.ts";
import { codeBlock } from "../text/escape.ts";
import { bullets, paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { codeDiff } from "./code-diff.ts";
import type { Job, Work, WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { outlineOf } from "./task-outline.ts";
import { withCheckout } from "./work-tree.ts";

const MOST_FILES = 300;
const FILE_DIFF_LENGTH = 15_000;
const DIFF_LENGTH = 80_000;

const resultSchema = z.object({
  criteria: z.array(opinionSchema.extend({ tests: z.array(z.string()).default([]) })),
  problems: z.array(evidenceSchema).default([]),
  deferred: z.array(z.string()).default([]),
});

/** Without a review, `stop` says why there is none. */
export type Reviewed = Pick<Work, "review" | "deferred" | "stop">;

interface Commits {
  base: string;
  head: string;
}

/** Names what a reviewer read: the criteria, and the changed files apart from the documents and the examiner's tests. */
async function digestOfReading({ repo, state }: Job, task: TaskState, { base, head }: Commits): Promise<string> {
  const examiners = task.acceptance?.change.files.map(({ path }) => path) ?? [];
  const hash = createHash("sha256").update(JSON.stringify(state.criteria.map(({ id, text }) => [id, text])));
  for (const { path, mode, after } of await changedFiles(repo, base, head)) {
    if (isInBriefs(path) || examiners.includes(path)) continue;
    hash.update(JSON.stringify([path, mode, after?.toString("base64")]));
  }
  return hash.digest("hex");
}

/** Each file is cut by itself, so that a lock file cannot crowd out the rest. */
async function diffOf(repo: string, { base, head }: Commits): Promise<string> {
  const whole = await codeDiff(repo, `${base}..${head}`);
  const files = whole.split(/\n(?=diff --git )/).map((diff) => clip(diff, FILE_DIFF_LENGTH));
  const shown = clip(files.join("\n"), DIFF_LENGTH);
  return paragraphs(shown !== whole && "It is cut short. Read the files for the rest.", codeBlock(shown, "diff"));
}

function testsSection(names: string[]): string {
  return section("The tests that went from red to green", names.slice(0, MOST_TESTS_SHOWN));
}

async function askReviewer(job: WorkJob, { base, head }: Commits, scope: string): Promise<Reviewed> {
  const changed = await changedPaths(job.repo, `${base}..${head}`);
  const files = bullets(changed.filter((path) => !isInBriefs(path)).slice(0, MOST_FILES));
  const prompt = await buildPrompt(job, "review", { brief: job.briefText, files, scope });
  const outcome = await withCheckout(job, head, (cwd) => job.meter.ask({ job: "review", prompt, cwd, resultSchema }));
  if (!outcome.ok) return { stop: outcome.message };
  const { deferred, ...review } = outcome.result;
  return { review, deferred };
}

/** The task's last review, if it objects to nothing and read exactly this. */
function reviewStillValid({ review }: TaskState, about: string): Review | null {
  return review?.about === about && review.criteria.every(({ met }) => met) ? review : null;
}

/** A second opinion on a task that its commands have proven, before it is published. */
export async function reviewTask(job: WorkJob, task: TaskState, head: string, redToGreen: string[]): Promise<Reviewed> {
  const commits = { base: job.run.base, head };
  const about = await digestOfReading(job, task, commits);
  const earlier = reviewStillValid(task, about);
  if (earlier) return { review: earlier };
  const diff = section("Its diff", await diffOf(job.repo, commits));
  const scope = paragraphs(outlineOf(job.state, task), testsSection(redToGreen), diff);
  const { review, ...rest } = await askReviewer(job, commits, scope);
  return { ...rest, review: review && { ...review, about } };
}

/** A feature of one task is that task's change, so it needs no review of its own. */
async function reviewOfOnlyTask(job: Job, [task, ...others]: TaskState[], commits: Commits): Promise<Review | null> {
  if (!task?.review || others.length > 0) return null;
  return reviewStillValid(task, await digestOfReading(job, task, commits));
}

export async function workOnReview(job: WorkJob): Promise<Work> {
  const { config, repo, run, state } = job;
  if (!config.review || run.head === null) return {};
  const commits = { base: await git(repo, ["merge-base", run.base, run.head]), head: run.head };
  const built = state.tasks.filter(({ kind, status }) => kind === "auto" && status === "done");
  const review = await reviewOfOnlyTask(job, built, commits);
  if (review) return { review };
  const scope = paragraphs(
    section("What is under review", "The whole feature, against every acceptance criterion of the brief."),
    section("Its diff", await diffOf(job.repo, commits)),
    testsSection(built.flatMap(({ redToGreen = [] }) => redToGreen)),
  );
  return askReviewer(job, commits, scope);
}
