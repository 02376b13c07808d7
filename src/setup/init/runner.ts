import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import template from "../../../templates/runner.yml?raw";
import type { Config } from "../../documents/config.ts";
import { describeFinding } from "../../text/finding.ts";
import type { Learned } from "../learn/learn.ts";
import { isToolchain, subjectOf } from "../learn/toolchains.ts";
import { RUNNER_PATH } from "../paths.ts";
import { digestOf } from "../record.ts";
import { type Runner, readRunner, tidyRunner } from "../runner.ts";
import type { Outcome } from "./upgrade.ts";

export interface RunnerFacts {
  learned: Learned;
  config: Config | null;
  isNewConfig: boolean;
  /** The present file, and its digest as `init` last wrote it. */
  text: string | undefined;
  recorded: string | undefined;
  /** What a workflow from before there was such a file has in its work job. */
  inherited: Runner;
  style: (yaml: string) => string;
}

export interface RunnerPlan {
  runner: Runner;
  /** Undefined when there is no file and none is needed. */
  outcome?: Outcome;
  write?: string;
  digest?: string;
  note?: string;
}

/** As YAML 1.1, so that `on` and `22:22` are in quotes for every reader. */
export function jobYaml(value: object): string {
  return stringify(value, { lineWidth: 0, version: "1.1", aliasDuplicateObjects: false });
}

function presentRunner(text: string): Runner {
  const { value, findings } = readRunner(text);
  if (value) return value;
  const causes = findings.map((finding) => describeFinding({ ...finding, file: RUNNER_PATH }));
  throw new Error(`${causes.join("\n")} Correct it, and run this again. Nothing was written.`);
}

/** The file is its readers' once they edit it. Until then it gains the toolchains that the repository comes to ask for. */
export function planRunner({
  learned,
  config,
  isNewConfig,
  text,
  recorded,
  inherited,
  style,
}: RunnerFacts): RunnerPlan {
  // CI's services and variables belong to its commands, and so are not put beside a config with other ones.
  const fitsConfig = isNewConfig || (text === undefined && isDeepStrictEqual(config?.checks, learned.checks));
  const present = text === undefined ? undefined : presentRunner(text);
  const isEdited = text !== undefined && digestOf(text) !== recorded;
  const base = (isEdited || !fitsConfig ? present : undefined) ?? { ...(fitsConfig && learned.runner), ...inherited };
  const has = (base.steps ?? []).map(subjectOf);
  const lacking = (learned.runner.steps ?? []).filter((step) => isToolchain(step) && !has.includes(subjectOf(step)));
  if (isEdited) {
    const note = `It has edits, so no step was added for ${lacking.map(subjectOf).join(" or ")}, which the repository asks for.`;
    return { runner: base, outcome: "kept", digest: recorded, note: lacking.length > 0 ? note : undefined };
  }
  const runner = tidyRunner({ ...base, steps: [...lacking, ...(base.steps ?? [])] });
  if (isDeepStrictEqual(runner, present)) return { runner, outcome: "unchanged", digest: recorded };
  if (!present && Object.keys(runner).length === 0) return { runner };
  const write = style(template + jobYaml(runner));
  return { runner, outcome: present ? "updated" : "created", write, digest: digestOf(write) };
}
