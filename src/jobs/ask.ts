import * as z from "zod";
import { documentPath } from "../documents/paths.ts";
import { section } from "../documents/task-prompt.ts";
import { findTask } from "../engine/state.ts";
import { codeBlock } from "../text/escape.ts";
import { paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { codeDiff } from "./code-diff.ts";
import type { Work, WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { withCheckout } from "./work-tree.ts";

const DIFF_LENGTH = 40_000;
const answerSchema = z.object({ answer: z.string().trim().min(1) });

async function diffOf({ repo, run: { base, head } }: WorkJob): Promise<string> {
  const diff = head === null ? "" : await codeDiff(repo, `${base}...${head}`);
  return diff && codeBlock(clip(diff, DIFF_LENGTH), "diff");
}

export async function workOnQuestion(job: WorkJob): Promise<Work> {
  const { state, run } = job;
  const asked = state.questions.find(({ id }) => id === run.subject);
  const task = findTask(state, asked?.task ?? null);
  const prompt = await buildPrompt(job, "ask", {
    question: asked?.text ?? "",
    thread: section("The review thread in which it was asked", asked?.thread ?? ""),
    task: section("The task", task ? paragraphs(`${task.id}: ${task.title}`, task.instructions, task.summary) : ""),
    diff: section("The change, which the tree holds", await diffOf(job)),
    brief: section("The brief", job.briefText),
    plan: documentPath(state.feature, "plan"),
  });
  const outcome = await withCheckout(job, run.head ?? run.base, (cwd) =>
    job.meter.ask({ job: "ask", prompt, cwd, resultSchema: answerSchema }),
  );
  return outcome.ok ? { note: clip(outcome.result.answer, 10_000) } : { stop: outcome.message };
}
