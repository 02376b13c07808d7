import { readFile } from "node:fs/promises";
import { modes } from "../../interview/modes.ts";
import { scoreIssue } from "../../interview/score.ts";
import type { Signals } from "../../interview/signals.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { LONGEST_ISSUE } from "../../system/read-text.ts";
import { decodeText } from "../../text/decode.ts";
import { visibleText } from "../../text/visible-text.ts";
import { parseFlags } from "../flags.ts";

type Row = { file: string } & ReturnType<typeof scoreIssue>;

const REASONS: [string, (signals: Signals) => boolean][] = [
  ["says little", ({ detail }) => detail < 0.4],
  ["names no result that can be checked", ({ outcome }) => outcome < 0.3],
  ["has no example or reproduction", ({ example, reproduction }) => example < 0.3 && reproduction < 0.5],
  ["hedges or uses vague words", ({ doubt }) => doubt > 0.3],
  ["leans on links or other issues", ({ elsewhere }) => elsewhere > 0.3],
];

const CAUSES: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a folder" };

async function scoreFile(file: string): Promise<Row> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    const cause = CAUSES[error.code ?? ""] ?? error.message;
    throw new UsageError(`Cannot read ${file}: ${cause}. Name a text file whose first line is the title.`);
  });
  const { value, findings } = decodeText(bytes);
  if (value === null) throw new UsageError(`Cannot read ${file}. ${findings[0]?.message}`);
  const text = visibleText(value.slice(0, LONGEST_ISSUE)).normalize().replaceAll("\u00a0", " ");
  const [title = "", ...body] = text.trimStart().split("\n");
  return { file, ...scoreIssue(title.replace(/^#+ /, ""), body.join("\n")) };
}

function reasonsFor(signals: Signals): string[] {
  const found = REASONS.filter(([, holds]) => holds(signals)).map(([reason]) => reason);
  return found.length > 0 ? found : ["is close: one more exact result, or a limit, may be enough"];
}

function describe({ file, ambiguity, dimensions, signals }: Row): string {
  const isClear = ambiguity <= modes.standard.threshold;
  const clarities = Object.entries(dimensions).map(([name, clarity]) => `${name} ${clarity.toFixed(2)}`);
  const reasons = isClear ? [] : reasonsFor(signals).map((reason) => `  It ${reason}.`);
  const verdict = `${file}: ambiguity ${ambiguity.toFixed(2)} (${isClear ? "clear" : "needs questions"})`;
  return [verdict, `  Clarity: ${clarities.join(", ")}`, ...reasons].join("\n");
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  if (positionals.length === 0) throw new UsageError("Name at least one file: briefwright score FILE…");
  const rows: Row[] = [];
  for (const file of positionals) rows.push(await scoreFile(file));
  if (values.json) printJson(rows);
  else console.log(rows.map(describe).join("\n\n"));
  return 0;
}
