import type { Amendment } from "../change/amendment.ts";
import type { Config } from "../documents/config.ts";
import type { State, TaskState } from "../engine/state.ts";
import { code, inline } from "../text/escape.ts";
import { list, paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { HostWords } from "./view.ts";

const GREEN = "need not fail without the change (`proof: green`)";

function paths(entries: string[]): string {
  const shown = entries.slice(0, 12).map((entry) => code(clip(entry, 120)));
  return shown.join(", ") + (entries.length > shown.length ? ` and ${entries.length - shown.length} more` : "");
}

/** Each ends a sentence whose subject is the task. */
function allowancesOf(task: TaskState): string[] {
  const waivers = [task.changes_tests, task.amended?.changes_tests].filter(Boolean).join(" ");
  const wide = task.files.filter((entry) => /\*|\/$/.test(entry));
  return [
    (task.amended?.proof ?? task.proof) === "green" && `has commands that ${GREEN}`,
    waivers !== "" && `may change existing tests: ${inline(clip(waivers, 400))}`,
    wide.length > 0 && `may change any file that matches ${paths(wide)}`,
    task.peopleFiles.length > 0 && `may also change ${paths(task.peopleFiles)}, which a person asked for or pushed`,
    task.on_failure === "skip" && "is skipped if it fails",
  ].filter((line) => line !== false);
}

/** Everything that weakens the proof of these tasks or widens their scope. */
export function allowances(tasks: TaskState[], { companions, review }: Config): string {
  const lines = [
    ...tasks
      .filter(({ kind }) => kind === "auto")
      .flatMap((task) => allowancesOf(task).map((line) => `${code(task.id)} ${line}`)),
    ...(companions.length > 0 ? [`Any task may also change ${paths(companions)}`] : []),
    ...(review ? [] : ["No agent reviews the work (`review: false`)"]),
  ];
  return paragraphs(lines.length > 0 && "**Where the proof is weaker or the scope wider**", list(lines, 60));
}

export function amendmentList({ files, proof, changes_tests }: Amendment): string {
  const lines = [
    files.length > 0 && `It may also change ${paths(files)}.`,
    proof === "green" && `Its commands ${GREEN}.`,
    proof === "red-green" && "Its commands must fail without the change (`proof: red-green`).",
    changes_tests && `It may change existing tests: ${inline(changes_tests)}`,
  ];
  return list(lines.flatMap((line) => line || []));
}

export function putOffWork({ deferred }: State, host: HostWords): string {
  const items = deferred.map(({ text }, index) => `${index + 1}. ${inline(clip(text, 300))}`);
  const how = `${host.command("todo all")} files them as issues, and ${host.command("todo 1")} only that one.`;
  return items.length > 0 ? paragraphs("**Put off for later**", items.join("\n"), how) : "";
}
