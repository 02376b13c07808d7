import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { scriptsIn } from "../../documents/package-json.ts";
import type { CopySetting, Execution } from "../copy/copy.ts";
import { redactSecrets } from "../guard/secrets.ts";
import { textOf } from "../source/lines.ts";
import { callsOf } from "./calls.ts";
import type { Outcome } from "./outcome.ts";
import { understand } from "./understand.ts";
import { xmlWrittenSince } from "./written.ts";

export interface Place extends Pick<CopySetting, "config" | "env"> {
  dir: string;
  watched: string[];
}

function readIn(dir: string, path: string): string | null {
  try {
    const file = resolve(dir, path);
    return file.startsWith(`${dir}/`) ? textOf(readFileSync(file)) : null;
  } catch {
    return null;
  }
}

function isIdle(command: string, manifest: string): boolean {
  const programs = callsOf(command, scriptsIn(manifest)).map(({ program }) => program);
  const others = programs.filter((name) => !/^(npm|pnpm|yarn)$/.test(name));
  return others.length > 0 && others.every((name) => /^(echo|printf|true|exit|:)$/.test(name));
}

/** Without colours and the copy's own path, which differs from one copy to the next. */
function plainText(output: string, dir: string): string {
  const relative = stripVTControlCharacters(output).replaceAll(`file://${dir}/`, "");
  return relative.replaceAll(`${dir}/`, "").replaceAll(dir, ".").replaceAll(resolve(dir, ".."), "..");
}

/** An execution as it may be shown, with nothing read into it. That is all there is to know of a setup command. */
export async function bareOutcome(
  execution: Execution,
  { dir, config, env }: Omit<Place, "watched">,
): Promise<Outcome> {
  const { command, ending, exitCode, milliseconds } = execution;
  const secrets = config.command_env.flatMap((name) => env[name] ?? []);
  const output = await redactSecrets(plainText(execution.output, dir), secrets);
  const unread = { results: null, runners: [], runsTests: false, isIdle: false, rewritten: [] };
  return { command, ending, exitCode, milliseconds, output, ...unread };
}

/** An execution with what its tests reported. */
export async function observe(execution: Execution, place: Place): Promise<Outcome> {
  const { command, start } = execution;
  const { dir, watched } = place;
  const read = (path: string): string | null => readIn(dir, path);
  const run = { command, output: plainText(execution.output, dir), read, watched };
  const printed = understand({ ...run, reports: [] });
  const meaning = printed.results ? printed : understand({ ...run, reports: await xmlWrittenSince(dir, start) });
  return { ...(await bareOutcome(execution, place)), ...meaning, isIdle: isIdle(command, read("package.json") ?? "") };
}
