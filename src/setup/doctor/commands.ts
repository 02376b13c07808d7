import { CONFIG_PATH } from "../../documents/config.ts";
import { lackingTools } from "../commands/installed.ts";
import { learn } from "../learn/learn.ts";
import type { Repository } from "../repository.ts";
import { DEFAULT_LABEL, runnerOf } from "../runner.ts";
import { fail, pass, type Result, warn } from "./check.ts";
import { NEEDS_CONFIG } from "./files.ts";
import type { Installation } from "./installation.ts";

const TEST_FILE = /(^|\/)(tests?|specs?|__tests__)\/|[._](test|spec)\.\w+$|(^|\/)test_\w+\.py$/;

function withoutChecks(repository: Repository): Result {
  const found = Object.entries(learn(repository).checks).map(([name, command]) => `${name}: ${command.split("\n")[0]}`);
  const fix = `Name your test and lint commands under "checks" in ${CONFIG_PATH}.`;
  if (found.length > 0)
    return fail(
      ["The config names no checks, though the repository has these:", ...found].join("\n"),
      `${fix} "briefwright init" writes them into a new config.`,
    );
  if (repository.paths.some((path) => TEST_FILE.test(path)))
    return fail("The repository has tests, and no check runs them.", fix);
  return warn("There are no checks, and none were found, so a task is judged by its own tests alone.", fix);
}

/** What reading the checks shows. Only a rehearsal can show that they work. */
export function checkCommands({ config, workflow }: Installation, repository: Repository): Result {
  if (!config.value) return NEEDS_CONFIG;
  const { setup, checks } = config.value;
  if (Object.keys(checks).length === 0) return withoutChecks(repository);
  const runner = workflow.value ? runnerOf(workflow.value, "verify") : {};
  const lines = Object.entries(checks).flatMap(([name, check]) => {
    const lacking = lackingTools(
      typeof check === "string" ? check : check.run,
      setup,
      JSON.stringify(runner),
      repository,
    );
    return lacking.length > 0
      ? `The check "${name}" needs ${lacking.join(" and ")}, which setup does not install.`
      : [];
  });
  if (lines.length === 0)
    return pass('No check plainly lacks its tool. They were not run: "briefwright doctor --run" does that.');
  // A machine or an image of your own may come with the tool.
  const { container, "runs-on": label = DEFAULT_LABEL } = runner;
  const isOwnMachine = container !== undefined || typeof label !== "string" || !label.startsWith("ubuntu-");
  return (isOwnMachine ? warn : fail)(
    lines.join("\n"),
    `Install it under "setup" in ${CONFIG_PATH}, or take the check out.`,
  );
}
