import type { Command } from "../commands/command.ts";
import type { RunnerStep } from "../runner.ts";
import { languagesOf } from "./languages.ts";
import type { Wish } from "./pins.ts";

/** What a step puts on the machine. Two steps with the same answer would undo or repeat each other. */
export function subjectOf({ uses, run = "" }: RunnerStep): string {
  // A toolchain that is only installed, and not made the default, stands beside the others.
  if (/\brustup (toolchain install$|default \S|override)/.test(run)) return "rust";
  const name = uses?.split("@")[0]?.toLowerCase();
  return name ? (/setup-(node|python|go|java|ruby|php|dotnet)/.exec(name)?.[1] ?? name) : run;
}

export function isToolchain(step: RunnerStep): boolean {
  return /^(node|python|go|rust|java|ruby|php|dotnet)$/.test(subjectOf(step));
}

/** CI's step, with the pinned version in place of its own unless they agree or commands name CI's. */
function withPin(step: RunnerStep, { pin, step: pinned }: Wish, commands: Command[]): RunnerStep {
  const inputs = Object.entries(step.with ?? {});
  const isVersion = ([name]: [string, unknown]): boolean =>
    /^(node|python|go|java|ruby|php|dotnet)-version(-file)?$/.test(name);
  const [name, value = ""] = inputs.find(isVersion) ?? [];
  const version = String(value).replace(/\.x$/, "");
  if (!step.uses) return pin ? pinned : step;
  const isNamed =
    /^\d+\.\d+$/.test(version) &&
    commands.some(({ text, env }) =>
      [text, ...Object.values(env)].join().replaceAll(".", "").includes(version.replace(".", "")),
    );
  if (
    name &&
    (!pin || isNamed || name.endsWith("-file") || version.includes("\n") || `${pin}.`.startsWith(`${version}.`))
  )
    return step;
  return { ...step, with: { ...pinned.with, ...Object.fromEntries(inputs.filter((input) => !isVersion(input))) } };
}

/** One step for each toolchain, from CI where it has one, and then the rest of CI's steps for the machine. */
export function runnerSteps(fromCi: RunnerStep[], wishes: Wish[], commands: Command[]): RunnerStep[] {
  const used: string[] = languagesOf(commands);
  const lacking = wishes.filter(
    ({ language, pin }) =>
      (pin !== undefined || used.includes(language)) && !fromCi.some((step) => subjectOf(step) === language),
  );
  const own = fromCi.map((step) => {
    const wish = wishes.find(({ language }) => language === subjectOf(step));
    return wish ? withPin(step, wish, commands) : step;
  });
  return [...lacking.map(({ step }) => step), ...own];
}
