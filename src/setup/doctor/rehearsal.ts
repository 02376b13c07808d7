import type { Rehearsal, RehearsedCommand } from "../../change/rehearsal.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { type Check, fail, pass, type Result, unknown, warn } from "./check.ts";

const SHOWN_LINES = 8;

function resultOf({ command, status, seconds, outcome, fix, output }: RehearsedCommand): Result {
  const verdict = status === "checks-nothing" ? `checks nothing: it ${outcome}` : outcome;
  const time = status === "not-run" || command === "" ? "" : ` (${seconds.toFixed(1)} s)`;
  const lines = output.split("\n").filter((line) => line.trim());
  const tail = lines.slice(-SHOWN_LINES).map((line) => `| ${line.slice(0, 160)}`);
  const detail = [`${command ? `${command.trim()}: ` : ""}${verdict}${time}`, ...tail].join("\n");
  if (fix === null) return pass(detail);
  return (status === "broken" ? fail : status === "not-run" ? unknown : warn)(detail, fix);
}

/** A rehearsal as rows of the doctor's report. */
export function checkRehearsal({ commands }: Rehearsal): Check[] {
  // What the checkout lacks, such as a website's theme, needs nothing while every command passes without it.
  const allPass = commands.every(({ kind, status }) => kind === "repository" || status === "passed");
  const isHarmless = ({ kind, status, name }: RehearsedCommand): boolean =>
    allPass && kind === "repository" && status === "red" && !name.startsWith("filter ");
  const rows = commands.map((entry) => ({
    name: entry.kind === "check" ? `check ${entry.name}` : entry.name,
    ...(isHarmless(entry) ? pass(`${entry.outcome}. No command failed without it.`) : resultOf(entry)),
  }));
  if (commands.some(({ kind }) => kind === "check")) return rows;
  return [...rows, { name: "checks", ...warn("There is no check to run.", `Add \`checks\` to ${CONFIG_PATH}.`) }];
}
