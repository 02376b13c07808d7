import type { Brief } from "../documents/brief.ts";
import type { Plan, Task } from "../documents/plan.ts";
import { mustHaveLines, plainTaskPrompt, proseOfBrief } from "../documents/task-prompt.ts";
import { code, codeBlock, inline, quote } from "../text/escape.ts";
import { bullets, details, paragraphs, table } from "../text/layout.ts";
import { escapeProse } from "../text/prose.ts";

/** GitHub refuses a body of more than 65,536 characters. */
const BODY_LENGTH = 65_000;

export interface Exportable {
  plan: Plan;
  brief: Brief | null;
}

function section(heading: string, body: string | undefined): string {
  return body ? `## ${heading}\n\n${body}` : "";
}

/** Someone's Markdown under one of our headings, where it cannot start a section or hide what follows. */
function prose(text = ""): string {
  return escapeProse(text, () => false);
}

function criteriaList(criteria: Brief["criteria"] = [], show = inline): string {
  return bullets(criteria.map(({ id, text, done }) => `[${done ? "x" : " "}] ${id}: ${show(text)}`));
}

function facts(task: Task, show = inline): string {
  const labelled = (label: string, texts: string[]): string[] =>
    texts.length > 0 ? [`${label}: ${texts.join(", ")}`] : [];
  const items = bullets([
    ...labelled("For a person", task.kind === "auto" ? [] : [task.kind]),
    ...labelled("Depends on", task.depends_on.map(show)),
    ...labelled("Covers", task.covers.map(show)),
    ...labelled(
      "Files",
      task.files.map((file) => code(file)),
    ),
    ...mustHaveLines(task).map((text) => `Must hold: ${show(text)}`),
  ]);
  const commands = task.verify.map((command) => codeBlock(command, "sh"));
  return paragraphs(items, commands.length > 0 && "Verify:", ...commands);
}

/** The fullest version that GitHub accepts. Cutting the text instead could leave a block open. */
function fitting(...versions: string[]): string {
  const shortest = versions.at(-1) ?? "";
  const cut = `${shortest.slice(0, shortest.lastIndexOf("\n", BODY_LENGTH))}\n\n[cut to fit GitHub's limit]`;
  return versions.find((text) => text.length <= BODY_LENGTH) ?? cut;
}

function pullRequest({ plan, brief }: Exportable): string {
  const rows = plan.tasks.map(({ id, title, depends_on, covers }) =>
    [id, title, depends_on.join(", "), covers.join(", ")].map(inline),
  );
  const summary = paragraphs(
    section("Tasks", table(["Task", "Title", "After", "Covers"], rows)),
    section("Acceptance criteria", criteriaList(brief?.criteria)),
  );
  const opening = paragraphs(`# ${inline(plan.title)}`, plan.issue !== null && `Closes #${plan.issue}.`);
  const overview = plan.overview && quote(plan.overview);
  const commands = [...new Set(plan.tasks.flatMap(({ verify }) => verify))];
  const closing = paragraphs(
    section("Design", plan.design && quote(plan.design)),
    section("How to test", commands.length > 0 ? codeBlock(commands.join("\n"), "sh") : ""),
  );
  return fitting(paragraphs(opening, overview, summary, closing), paragraphs(opening, summary));
}

function issue({ plan, brief }: Exportable): string {
  const title = `# ${inline(plan.title)}`;
  const summary = paragraphs(
    section("Acceptance criteria", criteriaList(brief?.criteria)),
    section("Tasks", bullets(plan.tasks.map(({ id, title: name }) => `[ ] ${inline(`${id}: ${name}`)}`))),
  );
  const goal = brief?.sections.goal ?? plan.overview;
  const short = paragraphs(
    title,
    goal && quote(goal),
    section("Non-goals", brief?.sections.non_goals && quote(brief.sections.non_goals)),
    summary,
  );
  const folded = plan.tasks.map((task) =>
    details(inline(task.id), paragraphs(facts(task), task.instructions && quote(task.instructions))),
  );
  const note = "The tasks' instructions are too long for an issue, and were left out.";
  return fitting(paragraphs(short, ...folded), paragraphs(short, note), paragraphs(title, note, summary));
}

function markdown({ plan, brief }: Exportable): string {
  const asItIs = (text: string): string => text;
  const tasks = plan.tasks.map((task) => {
    const body = paragraphs(facts(task, asItIs), prose(task.instructions)).replace(/^(?=.)/gm, "  ");
    return paragraphs(`### ${task.id}: ${task.title}`, `- [ ] ${task.id}: ${task.title}`, body);
  });
  return paragraphs(
    `# ${plan.title}`,
    section("Overview", prose(plan.overview)),
    section("Acceptance criteria", criteriaList(brief?.criteria, asItIs)),
    section("Design", prose(plan.design)),
    section("Strategy", prose(plan.strategy)),
    section("Tasks", paragraphs(...tasks)),
  );
}

const HAND_BACK =
  "# Your result\n\nEnd with a short summary, any deviations and deferred work, and your question if you have one.";

function taskPrompt({ plan, brief }: Exportable, task: Task): string {
  const builtOn = plan.tasks
    .filter(({ id }) => task.depends_on.includes(id))
    .map(({ id, title, files }) => [`${id}: ${title}`, ...files.map((file) => code(file))].join(", "));
  return plainTaskPrompt({
    task,
    plan,
    criteria: brief?.criteria ?? [],
    brief: proseOfBrief(brief),
    builtOn,
    result: HAND_BACK,
  });
}

export interface ExportedFile {
  name: string;
  text: string;
}

export const exporters: Record<string, (subject: Exportable) => ExportedFile[]> = {
  markdown: (subject) => [{ name: "checklist.md", text: markdown(subject) }],
  pr: (subject) => [{ name: "pull-request.md", text: pullRequest(subject) }],
  issue: (subject) => [{ name: "issue.md", text: issue(subject) }],
  prompts: (subject) => subject.plan.tasks.map((task) => ({ name: `${task.id}.md`, text: taskPrompt(subject, task) })),
};
