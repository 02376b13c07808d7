import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import planOutline from "../../templates/documents/plan.md?raw";
import critique from "../../templates/prompts/critique.md?raw";
import examine from "../../templates/prompts/examine.md?raw";
import plan from "../../templates/prompts/plan.md?raw";
import planFormat from "../../templates/prompts/plan-format.md?raw";
import refine from "../../templates/prompts/refine.md?raw";
import research from "../../templates/prompts/research.md?raw";
import review from "../../templates/prompts/review.md?raw";
import task from "../../templates/prompts/task.md?raw";
import taskResult from "../../templates/prompts/task-result.md?raw";
import { isRuleFor, MEMORY_PATH, PROMPTS_DIR, RULES_DIR, type RulePhase, TEMPLATES_DIR } from "../documents/paths.ts";
import { fillPrompt, section } from "../documents/task-prompt.ts";
import { withoutCompiledSection } from "../text/compiled-section.ts";
import { decodeText } from "../text/decode.ts";
import { codeBlock } from "../text/escape.ts";
import { splitFrontMatter } from "../text/front-matter.ts";
import { fillTemplate, PLACEHOLDER } from "../text/template.ts";
import { clip, visibleText } from "../text/visible-text.ts";
import type { WorkJob } from "./job.ts";

const GUIDANCE_FILE_LENGTH = 8000;
const MOST_RULE_FILES = 10;

const prompts = {
  plan: { template: plan, phase: "design" },
  refine: { template: refine, phase: "design" },
  critique: { template: critique, phase: "design" },
  research: { template: research, phase: "design" },
  task: { template: task, phase: "build" },
  examine: { template: examine, phase: "build" },
  review: { template: review, phase: "review" },
} as const;

async function readTrusted({ trustedDir }: WorkJob, path: string): Promise<string | null> {
  const bytes = await readFile(join(trustedDir, path)).catch(() => null);
  return bytes && decodeText(bytes).value;
}

export { section };

async function guidance(job: WorkJob, phase: RulePhase): Promise<string> {
  const names = await readdir(join(job.trustedDir, RULES_DIR)).catch(() => []);
  const rules = names
    .filter((name) => isRuleFor(phase, name))
    .sort()
    .slice(0, MOST_RULE_FILES);
  const paths = [MEMORY_PATH, "AGENTS.md", "CLAUDE.md", ...rules.map((name) => `${RULES_DIR}/${name}`)];
  const texts = await Promise.all(
    paths.map(async (path) => visibleText(withoutCompiledSection((await readTrusted(job, path)) ?? ""))),
  );
  // A text is shown once: CLAUDE.md is often a copy of AGENTS.md, or a link to it.
  return paths
    .map((path, index) =>
      texts.indexOf(texts[index] ?? "") < index
        ? ""
        : section(`From the team: ${path}`, clip(texts[index] ?? "", GUIDANCE_FILE_LENGTH)),
    )
    .join("\n\n");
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
  return fillPrompt((own ?? template) + scope, { ...values, guidance: await guidance(job, phase) });
}
