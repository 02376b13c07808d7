import type { ChangedFile } from "../../change/change.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { namerOf } from "../asked.ts";
import { addsErrorPath } from "../mutation/error-paths.ts";
import { newCodeIn } from "../mutation/new-code.ts";
import type { Repository } from "../repository-at.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { mayHoldTests } from "../source/roles.ts";
import { blocker } from "../verdict.ts";

// Only the task's own words count here: a criterion may be shared with a task that comes later.

const RULE = "not-built";
const ORDERS =
  /^(?:add|create|implement|export|define|write) (?:an? |the )?(?:new )?(?:(?:function|method|class|helper)e?s? )?((?:`[^`]{1,200}`(?:,? and |, )?){1,20})/i;
/** A name, perhaps with its owner and its parameters. With only a dot, it could as well be a file or a setting. */
const NAME = /`(?:([A-Za-z_]\w*)|(?:\w+(?:\.|::|#))*([A-Za-z_]\w*)\([^`]*)`/g;
const PROMISES_ERROR =
  /^(?:It|`?([\w.]+)(?:\([^`]*\))?`?) (?:must |should )?(?:throws?|raises?|panics?|returns? an error)\b(?! no)/;
const EXPECTS_ERROR = /throw|raise|reject|catch|except|panic|fail|(?<!\bt\.)err/i;

function sentencesOf({ title, instructions, must_haves: { truths } }: Task): string[] {
  const prose = instructions.replace(/^(```|~~~)[\s\S]*?^\1/gm, "");
  return [title, prose, ...truths]
    .flatMap((text) => text.split(/[.!?]\s+|(?:^|\n)\s*(?:\n|[-*] |\d+\. )/))
    .map((sentence) => sentence.replace(/\s+/g, " ").trim());
}

function withoutStyle(name: string): string {
  return name.replace(/[_-]/g, "").toLowerCase();
}

/** What the task says to add, and is written nowhere in the repository. */
async function missingNames(sentences: string[], files: ChangedFile[], repository: Repository): Promise<Finding[]> {
  const lists = sentences.map((sentence) => ORDERS.exec(sentence)?.[1] ?? "");
  const names = [...lists.join().matchAll(NAME)].map(([, plain, called]) => plain ?? called ?? "");
  const changed = names.length > 0 ? files.map(({ path, after }) => withoutStyle(path + textOf(after))) : [];
  const findings = [];
  // What a test is called is its writer's choice.
  for (const name of new Set(names.filter((one) => !/^test/i.test(one)))) {
    if (changed.some((text) => text.includes(withoutStyle(name)))) continue;
    if ((await repository.search([name])).some((path) => !path.startsWith(".briefs/"))) continue;
    const message = `The task says to add \`${name}\`, and no file has that name in it. Add it, or report a spec gap.`;
    findings.push(blocker(RULE, message));
  }
  return findings;
}

/** An error that a new function is to give, when neither the new code nor the new tests know of any. */
function missingError(sentences: string[], files: ChangedFile[]): Finding[] {
  const codes = newCodeIn(files);
  const isNamed = namerOf(sentences.join(". "));
  const named = codes.flatMap(({ routines }) => routines).filter(({ name }) => isNamed(name, false));
  const promise = sentences.find((sentence) => {
    const match = PROMISES_ERROR.exec(sentence);
    // Of an old function, the same words may describe the fault that is to be mended.
    const meant = named.filter(({ name }) => match && (match[1]?.split(".").at(-1) ?? name) === name);
    return meant.length > 0 && meant.every(({ old }) => !old);
  });
  const expectsError = (file: ChangedFile) => {
    const lines = textOf(file.after).split("\n");
    return mayHoldTests(file.path) && [...addedLines(file)].some((line) => EXPECTS_ERROR.test(lines[line - 1] ?? ""));
  };
  if (!promise || codes.some(addsErrorPath) || files.some(expectsError)) return [];
  const message = `The task says ${JSON.stringify(promise.slice(0, 200))}, but the new code has no way to fail, and no new test expects an error. Add both.`;
  return [blocker(RULE, message)];
}

/** Parts of the task of which the change has no trace. There is nothing to break in them, so no run would tell. */
export async function notBuilt(files: ChangedFile[], task: Task, repository: Repository): Promise<Finding[]> {
  const sentences = sentencesOf(task);
  return [...(await missingNames(sentences, files, repository)), ...missingError(sentences, files)];
}
