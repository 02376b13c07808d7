import { narrate, narrateStatus } from "../../sandbox/demo/narrate.ts";
import { play, prepare, readEnding } from "../../sandbox/demo/play.ts";
import { scenarios } from "../../sandbox/demo/scenarios.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { count } from "../../text/layout.ts";
import { parseFlags, TEXT } from "../flags.ts";

const DISCLAIMER = `This runs on a local stand-in for GitHub, with no account, key or network.
The maintainer's replies, and the agent's output and cost, are scripted: no model is called.
The app, the Action, the workflow, git and the sample repository's tests are real.`;

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { scenario: { ...TEXT, default: "story" } });
  const scenario = Object.hasOwn(scenarios, values.scenario) ? scenarios[values.scenario] : undefined;
  if (!scenario || positionals.length > 0)
    throw new UsageError(`Choose with --scenario one of: ${Object.keys(scenarios).join(", ")}.`);
  const tell = (text: string | null): void => {
    if (text && !values.json) console.log(text);
  };
  tell(`Briefwright demo: ${scenario.about}.\n\n${DISCLAIMER}`);
  const setup = await prepare(scenario, "app", { onEvent: (name, payload) => tell(narrate(name, payload)) });
  try {
    const issue = await play(setup, scenario);
    const ending = await readEnding(setup, issue);
    const { octokit, names } = setup.maintainer;
    const [status] = (await octokit.rest.issues.listComments({ ...names, issue_number: issue })).data.filter(
      ({ user }) => user?.type === "Bot",
    );
    const merged = ending.pull_requests.filter((pull) => pull.merged).length;
    tell(narrateStatus(status?.body ?? ""));
    tell(
      `\nPhase: ${ending.phase}. ${count(ending.agent_runs, "scripted agent run")}, ${count(merged, "pull request")} merged, ${count(ending.check_runs.length, "check run")}.`,
    );
    if (values.json) printJson({ scripted: ["replies", "agent"], ...ending });
    return ending.phase === "done" ? 0 : 1;
  } finally {
    await setup.close();
  }
}
