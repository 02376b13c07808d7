import type { Command } from "../commands/command.ts";
import type { RunnerStep } from "../runner.ts";
import type { Choice } from "./choose.ts";
import { subjectOf } from "./toolchains.ts";

// In CI each job has a machine of its own. Ours must serve the commands of them all.

/** The inputs that list what an action installs, with what stands between the items. */
const LISTS: Record<string, string> = { tools: ", ", extensions: ", ", "dotnet-version": "\n" };
const PREVIEW_OF_RUST = /^(rustup toolchain install ((?:nightly|beta)[\d-]*)\b.*) && rustup default/;

export function isPreviewOfRust({ run = "" }: RunnerStep): boolean {
  return PREVIEW_OF_RUST.test(run);
}

function itemsOf(step: RunnerStep, input: string): string[] {
  const value = step.with?.[input];
  return (typeof value === "string" || typeof value === "number" ? String(value) : "")
    .split(/[,\n]/)
    .flatMap((item) => item.trim() || []);
}

/** `step`, which also installs what the others list. What they switch off, with `none` or `:name`, stays on. */
function withListsOf(step: RunnerStep, others: RunnerStep[]): RunnerStep {
  const nameOf = (item: string): string | undefined => item.split(":")[0];
  const lists = Object.entries(LISTS).flatMap(([input, separator]) => {
    const own = itemsOf(step, input);
    const added = others
      .flatMap((other) => itemsOf(other, input))
      .filter((item) => !/^(none$|:)/.test(item) && !own.map(nameOf).includes(nameOf(item)));
    return added.length > 0 ? [[input, [...new Set([...own, ...added])].join(separator)]] : [];
  });
  return lists.length > 0 ? { ...step, with: { ...step.with, ...Object.fromEntries(lists) } } : step;
}

/** For each thing that is installed, the steps of the first job that has any. It may have several, as for two JDKs. */
export function stepsForAll(choices: Choice[]): RunnerStep[] {
  const jobs = choices.map(({ candidate }) => [
    ...new Map(candidate.steps.map((step) => [JSON.stringify(step), step])).values(),
  ]);
  return jobs.flatMap((steps, at) =>
    steps.flatMap((step): RunnerStep[] => {
      const isAlike = (other: RunnerStep): boolean => subjectOf(other) === subjectOf(step);
      const [earlier, later] = [jobs.slice(0, at).flat(), jobs.slice(at + 1).flat()];
      return earlier.some(isAlike) ? [] : [withListsOf(step, later.filter(isAlike))];
    }),
  );
}

/** Formatters and linters often run on a preview of Rust. It is installed beside the tests' toolchain, for them alone. */
export function withOwnRust(choice: Choice): Choice {
  const { candidate, checks } = choice;
  const step = candidate.steps.findLast((each) => subjectOf(each) === "rust");
  const [, install, channel] = PREVIEW_OF_RUST.exec(step?.run ?? "") ?? [];
  if (!install || !channel || checks.some(({ role }) => role === "tests")) return choice;
  const onChannel = (command: Command): Command => ({ ...command, env: { ...command.env, RUSTUP_TOOLCHAIN: channel } });
  const steps = candidate.steps.map((each) => (each === step ? { run: install } : each));
  return { ...choice, candidate: { ...candidate, steps }, checks: checks.map(onChannel) };
}
