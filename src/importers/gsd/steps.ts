import { type Finding, quoted } from "../../text/finding.ts";
import type { Line } from "../../text/lines.ts";
import { FILES_FIELD, VERIFY_FIELD } from "../checklist/fields.ts";
import { newStep, type Step, warningIn } from "../outline.ts";
import { inScript, verifyCommands } from "../text/commands.ts";
import { unique } from "../text/lists.ts";
import { fieldOf, textOf, titleOf } from "../text/markdown.ts";
import { listedPaths } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";
import { childOf, type Element, findAll, markdownOf, ownLines, unescaped } from "./elements.ts";

const CHECKPOINTS = ["human-verify", "decision", "human-action"] as const;

/** The red step of test-first work passes while the tests fail, which is no longer so when its task ends. */
const SEES_FAILURE = /test[^|]{0,300}\| ?grep (-[a-uw-zE]+ )*["'(]{0,2}FAIL/;

/** A field as a child tag, or as a bold label. Undefined if the task has neither. */
export function fieldIn(task: Element, tag: "files" | "verify"): Line[] | undefined {
  const child =
    childOf(task, tag) ?? findAll(task, tag)[0] ?? (tag === "verify" ? findAll(task, "automated")[0] : undefined);
  if (child) return ownLines(child);
  const labelled = fieldOf(ownLines(task), tag === "files" ? FILES_FIELD : VERIFY_FIELD);
  return labelled.length > 0 ? labelled : undefined;
}

function commandsOf(task: Element): string[] {
  const automated = findAll(task, "automated").map(ownLines);
  if (automated.length === 0) return verifyCommands(fieldIn(task, "verify") ?? []);
  return automated.flatMap((lines) => {
    const isScript = lines.every(({ kind, text }) => kind === "text" && !/^\s*(`|- |\d+\. )/.test(text));
    const script = isScript
      ? inScript(textOf(lines.map((line) => ({ ...line, heading: undefined }))).split("\n"), true)
      : [];
    return script.length > 0 ? script : verifyCommands(lines);
  });
}

function titleIn(task: Element): string {
  const [name, ...others] = ["name", "n", "title", "description", "decision", "what-built", "action"].map((tag) =>
    textOf(ownLines(childOf(task, tag))),
  );
  const attribute = unescaped(task.attributes.get("name") ?? task.attributes.get("title") ?? "");
  const text = name || attribute || others.find(Boolean) || markdownOf(task);
  return titleOf(text.split("\n")[0] ?? "").replace(/^task [\d.]+[a-z]? ?[:：–—-] ?/i, "");
}

export function readStep(source: Source, task: Element, id: string): { step: Step; findings: Finding[] } {
  const place = placeIn(source, task.line);
  const type = task.attributes.get("type")?.toLowerCase() ?? "auto";
  const known = CHECKPOINTS.find((kind) => type.replaceAll("_", "-").endsWith(kind));
  const kind = known ?? (/^(checkpoint|manual|human)/.test(type) ? "human-verify" : "auto");
  const step = newStep({
    id,
    title: titleIn(task) || `Step ${id}`,
    kind,
    done: /^(done|completed?)$/i.test(task.attributes.get("status") ?? ""),
    source: place,
    text: markdownOf(task, ["name", "n", "title"]),
    files: listedPaths((fieldIn(task, "files") ?? []).map(({ text }) => text)),
    verify: kind === "auto" ? unique(commandsOf(task)).filter((command) => !SEES_FAILURE.test(command)) : [],
  });
  const problems: [boolean, string, string][] = [
    [!task.isClosed, "unclosed-task", "This task is never closed, and was read up to the next. End it with </task>."],
    [
      !known && !/^(auto|tdd|execute|)$/.test(type),
      "task-type",
      `The type ${quoted(type)} is not known, and was read as "${kind}". Write "auto", or "checkpoint:" and one of ${CHECKPOINTS.join(", ")}.`,
    ],
    [
      kind === "auto" && step.verify.length === 0 && fieldIn(task, "verify") !== undefined,
      "verify-prose",
      "This task's check holds no command whose exit status proves it, so it was kept as text. Put one in <automated>, or leave it to planning.",
    ],
  ];
  return {
    step,
    findings: problems.flatMap(([isFound, rule, message]) => (isFound ? warningIn(place, rule, message) : [])),
  };
}
