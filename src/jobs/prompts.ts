import planOutline from "../../templates/documents/plan.md?raw";
import ask from "../../templates/prompts/ask.md?raw";
import critique from "../../templates/prompts/critique.md?raw";
import examine from "../../templates/prompts/examine.md?raw";
import plan from "../../templates/prompts/plan.md?raw";
import planFormat from "../../templates/prompts/plan-format.md?raw";
import refine from "../../templates/prompts/refine.md?raw";
import research from "../../templates/prompts/research.md?raw";
import review from "../../templates/prompts/review.md?raw";
import task from "../../templates/prompts/task.md?raw";
import taskResult from "../../templates/prompts/task-result.md?raw";
import { PROMPTS_DIR, type RulePhase, TEMPLATES_DIR } from "../documents/paths.ts";
import { fillPrompt, section } from "../documents/task-prompt.ts";
import { findTask } from "../engine/state.ts";
import { scanFiles } from "../scan/scan.ts";
import { codeBlock } from "../text/escape.ts";
import { splitFrontMatter } from "../text/front-matter.ts";
import { paragraphs } from "../text/layout.ts";
import { fillTemplate, PLACEHOLDER } from "../text/template.ts";
import { clip, visibleText } from "../text/visible-text.ts";
import { type GuidanceFile, guidanceFiles, readTrusted } from "./guidance.ts";
import { issueSection, issueTexts } from "./issue-section.ts";
import type { WorkJob } from "./job.ts";

const GUIDANCE_FILE_LENGTH = 8000;
const MOST_FINDINGS_OF_A_FILE = 2;

const prompts = {
  plan: { template: plan, phase: "design" },
  refine: { template: refine, phase: "design" },
  critique: { template: critique, phase: "design" },
  research: { template: research, phase: "design" },
  task: { template: task, phase: "build" },
  examine: { template: examine, phase: "build" },
  ask: { template: ask, phase: "review" },
  review: { template: review, phase: "review" },
} as const;

export { section };

/** A file that the scanner would block reaches no agent. Any other finding is only shown. */
async function scanned({ path, text }: GuidanceFile): Promise<{ isBlocked: boolean; concerns: string[] }> {
  const { verdict, findings } = await scanFiles([{ path, text }]);
  const concerns = findings
    .filter(({ severity }) => severity !== "low")
    .slice(0, MOST_FINDINGS_OF_A_FILE)
    .map(({ line, rule, message }) => `The scanner flags ${path}, line ${line} (${rule}): ${message}`);
  return { isBlocked: verdict === "BLOCK", concerns };
}

async function guidance(job: WorkJob, phase: RulePhase, entries: string[]): Promise<string> {
  const sections = [];
  for (const file of await guidanceFiles(job, [phase], entries)) {
    if ((await scanned(file)).isBlocked) job.log(`The scanner blocks ${file.path}, so it is left out of the prompt.`);
    else sections.push(section(`From the team: ${file.path}`, clip(visibleText(file.text), GUIDANCE_FILE_LENGTH)));
  }
  return paragraphs(...sections);
}

/** What the scanner finds in all that the prompts of a plan with these files will hold, for showing with that plan. */
export async function scanPromptInputs(job: WorkJob, entries: string[]): Promise<string[]> {
  const concerns: string[] = [];
  for (const file of await guidanceFiles(job, ["design", "build", "review"], entries)) {
    const { isBlocked, concerns: found } = await scanned(file);
    concerns.push(...found.map((text) => (isBlocked ? `${text} The file is left out of every prompt.` : text)));
  }
  const { issue, comments, attached } = issueTexts(job.state);
  const others = [...issue, ...comments.map(({ name, text }) => ({ name: `a comment by ${name}`, text })), ...attached];
  for (const name of [...Object.keys(prompts), "plan-format", "task-result"]) {
    const path = `${PROMPTS_DIR}/${name}.md`;
    others.push({ name: path, text: (await readTrusted(job, path)) ?? "" });
  }
  for (const { name, text } of others) if (text) concerns.push(...(await scanned({ path: name, text })).concerns);
  return concerns;
}

export async function planFormatOf(job: WorkJob): Promise<string> {
  const template = (await readTrusted(job, `${TEMPLATES_DIR}/plan.md`)) ?? planOutline;
  const outline = splitFrontMatter(template).body.replace(PLACEHOLDER, "($1)");
  return fillTemplate((await readTrusted(job, `${PROMPTS_DIR}/plan-format.md`)) ?? planFormat, {
    outline: codeBlock(outline.trim(), "markdown"),
  });
}

export async function resultFormatOf(job: WorkJob): Promise<string> {
  return (await readTrusted(job, `${PROMPTS_DIR}/task-result.md`)) ?? taskResult;
}

export async function buildPrompt(
  job: WorkJob,
  name: keyof typeof prompts,
  values: Record<string, string>,
): Promise<string> {
  const { template, phase } = prompts[name];
  const own = await readTrusted(job, `${PROMPTS_DIR}/${name}.md`);
  // A team's review prompt may be older than the reviews of single tasks, which cannot do without their scope.
  const scope = name === "review" && own && !/\{\{\s*scope\s*\}\}/.test(own) ? "\n\n{{scope}}" : "";
  // A run about one task goes by that task's files, and any other by all that the plan has so far.
  const ownTask = findTask(job.state, job.run.subject);
  const entries = (ownTask ? [ownTask] : job.state.tasks).flatMap(({ files }) => files);
  // The issue shares the placeholder that a team's own prompts have already.
  const context = paragraphs(issueSection(job, name !== "task"), await guidance(job, phase, entries));
  return fillPrompt((own ?? template) + scope, { ...values, guidance: context });
}
