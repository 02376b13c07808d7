import { briefHeadings, TASK_SECTIONS } from "../documents/brief.ts";
import { checkCommands } from "../documents/config.ts";
import type { Task } from "../documents/plan.ts";
import { readBrief } from "../documents/read-brief.ts";
import { ancestorsOf } from "../engine/schedule.ts";
import type { State, TaskState } from "../engine/state.ts";
import { clip } from "../text/visible-text.ts";
import type { WorkJob } from "./job.ts";
import { buildPrompt, section } from "./prompts.ts";

// These bounds keep a task's prompt the same size however large the plan is.
const MOST_HANDOFFS = 8;
const BRIEF_SECTION_LENGTH = 3000;

function mustHaves({ must_haves: { truths, artifacts, key_links } }: Task): string[] {
  return [
    ...truths,
    ...artifacts.map(({ path, min_lines, contains, exports }) =>
      [
        `${path} exists`,
        min_lines && `has at least ${min_lines} lines of code`,
        contains.length > 0 &&
          `contains, outside comments, ${contains.map((text) => JSON.stringify(text)).join(" and ")}`,
        exports.length > 0 && `exports ${exports.join(", ")}`,
      ]
        .filter(Boolean)
        .join(", "),
    ),
    ...key_links.map(({ from, to, pattern }) => `${from} uses ${to}${pattern ? `, matching /${pattern}/` : ""}`),
  ];
}

function requirements({ state, config }: WorkJob, task: TaskState): string {
  const covered = state.criteria.filter(({ id }) => task.covers.includes(id));
  const proof =
    task.proof === "red-green"
      ? "These must pass, and must fail with your tests but without your other changes"
      : "These must pass";
  return [
    section(
      "Acceptance criteria that it covers",
      covered.map(({ id, text }) => `${id}: ${text}`),
    ),
    section("Files that you may change", task.files),
    section(proof, task.verify),
    section("These must not get worse", checkCommands(config)),
    section("Must be true afterwards", mustHaves(task)),
    section("Existing tests may change, for this reason", task.changes_tests),
  ].join("\n\n");
}

function handoffs(state: State, task: TaskState): string {
  const direct = state.tasks.filter(({ id, kind }) => kind === "auto" && task.depends_on.includes(id));
  const answered = ancestorsOf(state.tasks, task).filter(({ kind, answer }) => kind === "decision" && answer !== null);
  const describe = ({ id, title, status, summary }: TaskState): string =>
    `${id} (${title}): ${status === "dropped" ? "given up, so its work is not there" : clip(summary, 700) || "merged"}`;
  return [
    section("What this task builds on", direct.slice(0, MOST_HANDOFFS).map(describe)),
    section(
      "What people have decided",
      answered
        .slice(0, MOST_HANDOFFS)
        .map(
          ({ title, instructions, answer }) =>
            `${title}. Asked: ${clip(instructions, 1000)}\n  Decided: ${clip(answer ?? "", 1000)}`,
        ),
    ),
  ].join("\n\n");
}

/** `situation` says what is particular to this process: a segment, a conflict, the last failure. */
export function taskPrompt(job: WorkJob, task: TaskState, situation: string[]): Promise<string> {
  const sections = readBrief(job.briefText).value?.sections ?? {};
  const brief = TASK_SECTIONS.flatMap((name) =>
    sections[name] ? [`## ${briefHeadings[name]}\n\n${clip(sections[name], BRIEF_SECTION_LENGTH)}`] : [],
  );
  return buildPrompt(job, "task", {
    id: task.id,
    title: task.title,
    instructions: task.instructions,
    requirements: requirements(job, task),
    brief: section("From the brief", brief.join("\n\n")),
    handoffs: handoffs(job.state, task),
    notes: section("From the maintainers, oldest first", task.notes.join("\n\n")),
    situation: situation.join("\n\n"),
  });
}
