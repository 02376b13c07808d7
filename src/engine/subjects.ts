import type { WorkType } from "../documents/brief.ts";
import { CONVENTIONAL_SUBJECT } from "../documents/conventions.ts";
import { plain } from "../text/escape.ts";
import type { Facts } from "./facts.ts";
import type { State, TaskState } from "./state.ts";

// The subjects of commits and the titles of pull requests, in the team's style.

type Known = { state: State; facts: Pick<Facts, "conventions"> };

const TYPES: Partial<Record<WorkType, string>> = { bug: "fix", refactor: "refactor", docs: "docs", chore: "chore" };
/** What issue forms put before a title. */
const LABEL = /^(?:\[[^\]]{1,30}\]:?|(?:feature(?: request)?|bug(?: report)?|enhancement|proposal):) +(?=\S)/i;

export function styled({ facts }: Pick<Known, "facts">, type: string, text: string): string {
  if (!facts.conventions.isConventional || CONVENTIONAL_SUBJECT.test(text)) return text;
  return `${type}: ${text.replace(/^\p{Lu}(?=\p{Ll}|\s)/u, (letter) => letter.toLowerCase()).replace(/\.$/, "")}`;
}

export function taskSubject(known: Known, task: TaskState): string {
  if (!known.facts.conventions.isConventional) return plain(`${task.id}: ${task.title}`);
  const type = task.mergesBase ? "chore" : task.digest === null ? "fix" : (TYPES[known.state.type] ?? "feat");
  return `${styled(known, type, plain(task.title, 80))} (${plain(task.id, 10)})`;
}

/** An issue's title often names a problem. The one task of a small plan names the change. */
export function featureTitle(known: Known): string {
  const { title, tasks, type } = known.state;
  const [only, ...others] = tasks.filter(({ kind }) => kind === "auto");
  const text = only && others.length === 0 ? only.title : title.replace(LABEL, "");
  return styled(known, TYPES[type] ?? "feat", plain(text));
}
