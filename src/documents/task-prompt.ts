import template from "../../templates/prompts/task.md?raw";
import { code, codeBlock } from "../text/escape.ts";
import { bullets, paragraphs } from "../text/layout.ts";
import { escapeProse } from "../text/prose.ts";
import { fillTemplate } from "../text/template.ts";
import { clip, visibleText } from "../text/visible-text.ts";
import { type Brief, briefHeadings, type Criterion, TASK_SECTIONS } from "./brief.ts";
import type { Plan, Task } from "./plan.ts";

// These bounds keep a task's prompt the same size however large the plan is.
const MOST_HANDOFFS = 8;
const SECTION_LENGTH = 3000;
const DESIGN_LENGTH = 6000;
/** Without a model, Intent holds the whole issue. */
const INTENT_LENGTH = 10_000;

/** All that an agent with no other context needs for one task. A run knows more of it than `export` does. */
export interface Assignment {
  task: Task;
  criteria: Pick<Criterion, "id" | "text">[];
  brief: Brief["sections"] & Pick<Brief, "notes">;
  plan: Pick<Plan, "overview" | "design" | "notes"> | null;
  /** One line for each task that this one depends on. */
  builtOn: string[];
  /** The repository's own check commands. */
  checks?: string[];
  /** Who else judges the work, one sentence each. */
  judges?: string[];
  decisions?: string[];
  notes?: string[];
  /** Sections that are particular to one process: a segment, a conflict, the last failure. */
  situation?: string[];
  /** The section on how the agent hands back its work. */
  result: string;
}

/** The prose of a brief, as an assignment holds it. */
export function proseOfBrief(brief: Brief | null): Assignment["brief"] {
  return { ...brief?.sections, ...(brief?.notes && { notes: brief.notes }) };
}

/** A heading with its text, or nothing when there is no text. */
export function section(heading: string, body: string | string[] | null | undefined): string {
  const text = Array.isArray(body) ? bullets(body) : body;
  return text?.trim() ? `# ${heading}\n\n${text.trim()}` : "";
}

/** Fills a prompt's template with only what a reader of the values would see. */
export function fillPrompt(promptTemplate: string, values: Record<string, string>): string {
  const visible = Object.fromEntries(Object.entries(values).map(([key, text]) => [key, visibleText(text)]));
  return fillTemplate(promptTemplate, visible).replace(/\n{3,}/g, "\n\n");
}

/** Someone's Markdown under one of our headings, where it cannot start a section or hide what follows. */
function prose(text = "", length = Infinity): string {
  return escapeProse(clip(visibleText(text), length), () => false);
}

export function mustHaveLines({ must_haves: { truths, artifacts, key_links } }: Task): string[] {
  const spans = (texts: string[]): string => texts.map((text) => code(text)).join(", ");
  return [
    ...truths,
    ...artifacts.map(({ path, min_lines, contains, exports }) =>
      [
        `${code(path)} exists`,
        min_lines && `has at least ${min_lines} lines of code`,
        contains.length > 0 && `contains, outside comments, ${spans(contains)}`,
        exports.length > 0 && `exports ${spans(exports)}`,
      ]
        .filter(Boolean)
        .join(", "),
    ),
    ...key_links.map(
      ({ from, to, pattern }) => `${code(from)} uses ${code(to)}${pattern ? `, matching ${code(pattern)}` : ""}`,
    ),
  ];
}

function commandList(commands: string[]): string {
  const isPlain = commands.every((command) => !/[\n<]/.test(command));
  return isPlain ? bullets(commands) : paragraphs(...commands.map((command) => codeBlock(command, "sh")));
}

function howItIsJudged({ task, judges = [] }: Assignment): string[] {
  const redGreen = [
    "They are run again with your tests but without your other changes, and must then fail.",
    "Your new code is broken on purpose, and your tests must notice.",
  ];
  return [
    "The change is judged by running it, not by what you say. The commands above are run in a clean copy.",
    ...(task.proof === "red-green" ? redGreen : []),
    "The change is refused if it touches other files, loses or weakens a test, or holds a stub or a secret.",
    ...judges,
  ];
}

function requirements(assignment: Assignment): string {
  const { task, criteria, checks = [] } = assignment;
  const covered = criteria.filter(({ id }) => task.covers.includes(id)).map(({ id, text }) => `${id}: ${text}`);
  const proof =
    task.proof === "red-green"
      ? "These must pass, and must fail with your tests but without your other changes"
      : "These must pass";
  return paragraphs(
    section("Acceptance criteria that it covers", covered),
    section("Files that you may change", task.files),
    section(proof, commandList(task.verify)),
    section("These must not get worse", commandList(checks)),
    section("Must be true afterwards", mustHaveLines(task)),
    section(
      "Existing tests may change for this reason, and only those that it names, if it names any",
      task.changes_tests,
    ),
    task.kind === "auto" && section("How your work will be judged", howItIsJudged(assignment)),
  );
}

function background({ brief, plan }: Assignment): string {
  const part = (heading: string, text: string | undefined, length = SECTION_LENGTH): string =>
    text?.trim() ? `## ${heading}\n\n${prose(text, length)}` : "";
  const fromBrief = TASK_SECTIONS.map((name) =>
    part(briefHeadings[name], brief[name], name === "intent" ? INTENT_LENGTH : SECTION_LENGTH),
  );
  const fromPlan = [part("Overview", plan?.overview), part("Design", plan?.design, DESIGN_LENGTH)];
  return paragraphs(
    section("From the brief", paragraphs(...fromBrief, part("Notes", brief.notes))),
    section("From the plan", paragraphs(...fromPlan, part("Notes", plan?.notes))),
  );
}

/** The values of the task prompt's placeholders, which a repository's own template may use too. */
export function taskPromptValues(assignment: Assignment): Record<string, string> {
  const { task, builtOn, decisions = [], notes = [], situation = [], result } = assignment;
  return {
    id: task.id,
    title: task.title,
    instructions: paragraphs(
      task.kind !== "auto" && `This is a ${task.kind} task: put it to a person, and wait for the answer.`,
      prose(task.instructions),
    ),
    requirements: requirements(assignment),
    brief: background(assignment),
    handoffs: paragraphs(
      section("What this task builds on", builtOn.slice(0, MOST_HANDOFFS)),
      section("What people have decided", decisions.slice(0, MOST_HANDOFFS)),
    ),
    notes: section("From the maintainers, oldest first", paragraphs(...notes)),
    situation: paragraphs(...situation),
    result,
  };
}

/** The prompt from Briefwright's own template, without a team's guidance. */
export function plainTaskPrompt(assignment: Assignment): string {
  return fillPrompt(template, { ...taskPromptValues(assignment), guidance: "" }).trim();
}
