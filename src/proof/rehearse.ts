import type { Rehearsal, RehearsedCommand } from "../change/rehearsal.ts";
import type { Mode } from "../documents/brief.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { clip } from "../text/visible-text.ts";
import { namedChecks } from "./checks.ts";
import { type Shortcoming, shortcomingsOf } from "./rehearse-checkout.ts";
import { describeResults } from "./results/results.ts";
import { RTC_KINDS, tryRtcCommand } from "./rtc/conditions.ts";
import { whyItChecksNothing } from "./run/checks-nothing.ts";
import {
  describeObstacle,
  describeSetupFailure,
  describeSkipped,
  missingService,
  obstacleOf,
} from "./run/obstacles.ts";
import { describeRewriting, faultOf, type Outcome } from "./run/outcome.ts";
import { Workspace, type WorkspaceSetting } from "./run/workspace.ts";
import { quoted } from "./source/findings.ts";

type Subject = Pick<RehearsedCommand, "kind" | "name" | "command">;
type Judgement = Pick<RehearsedCommand, "status" | "outcome" | "fix">;

const NOT_RUN: Judgement = { status: "not-run", outcome: "was not run", fix: "Mend what is broken before it." };
const CANCELLED: Judgement = { status: "not-run", outcome: "was cancelled", fix: "Run it again." };
const MOST_ENTRIES = 200;

function judgeSetup(outcome: Outcome): Judgement {
  if (outcome.exitCode === 0)
    return { status: "passed", outcome: describeSkipped([outcome]) || "succeeded", fix: null };
  const fix = obstacleOf(outcome)?.fix ?? `Correct \`setup\` in ${CONFIG_PATH}. It must work in a clean copy.`;
  return { status: "broken", outcome: describeSetupFailure(outcome), fix };
}

function judgeCheck(name: string, outcome: Outcome): Judgement {
  const obstacle = obstacleOf(outcome);
  // An rtc command may lack the very server or test that the feature is to bring, and tasks are excused for that.
  const isExcused = name.startsWith("rtc.") && faultOf(outcome)?.rule === "command-failed";
  if (obstacle && !isExcused) return { status: "broken", outcome: describeObstacle(obstacle), fix: obstacle.fix };
  const why = whyItChecksNothing(name, outcome);
  if (why) {
    const fix = `Correct the command in ${CONFIG_PATH}, or what it stops at. Until then it protects nothing.`;
    return { status: "checks-nothing", outcome: why, fix };
  }
  const fault = faultOf(outcome);
  if (fault) {
    const usual = `Tasks may go on, but must add no failure. If it is green in your CI, compare ${CONFIG_PATH} with that.`;
    return { status: "red", outcome: fault.what, fix: missingService(outcome)?.fix ?? usual };
  }
  const shown = outcome.results ? describeResults(outcome.results) : "exited 0, and is judged by its exit status";
  return { status: "passed", outcome: shown, fix: null };
}

/** Adds what a person should know of a check, whatever its status. */
function withRemarks(judgement: Judgement, outcome: Outcome): Judgement {
  const flaky = outcome.flake?.tests.slice(0, 3).map(quoted).join(", ");
  const text = outcome.flake ? `${judgement.outcome}; flaky: ${flaky || "it"} failed, then passed` : judgement.outcome;
  if (outcome.rewritten.length === 0) return { ...judgement, outcome: text };
  const advice = `In ${CONFIG_PATH}, use the form of the command that only reports, such as \`--check\` in place of \`--write\`.`;
  const fix = judgement.status === "broken" ? judgement.fix : advice;
  return { ...judgement, outcome: `${text}; it ${describeRewriting(outcome)}`, fix };
}

function entry({ kind, name, command }: Subject, judgement: Judgement, outcome?: Outcome): RehearsedCommand {
  const { status, outcome: told, fix } = outcome?.ending === "cancelled" ? CANCELLED : judgement;
  const results = outcome?.results;
  return {
    kind,
    name: name.slice(0, 200),
    command: command.slice(0, 4000),
    status,
    seconds: Math.round((outcome?.milliseconds ?? 0) / 100) / 10,
    tests: results ? results.passed + results.failed : null,
    outcome: clip(told.replace(/\s+/g, " "), 900),
    fix: fix && clip(fix, 900),
    output: status === "passed" ? "" : (outcome?.output.slice(-3000) ?? ""),
  };
}

function checkEntry(name: string, command: string, outcome: Outcome | null): RehearsedCommand {
  const subject = { kind: "check" as const, name, command };
  return outcome ? entry(subject, withRemarks(judgeCheck(name, outcome), outcome), outcome) : entry(subject, NOT_RUN);
}

function missingRtcEntry(name: string): RehearsedCommand {
  const fix = `Add a command under \`${name}\` in ${CONFIG_PATH}.`;
  return entry(
    { kind: "check", name, command: "" },
    { status: "broken", outcome: "has no command, and rtc mode needs one", fix },
  );
}

function repositoryEntry({ name, blocks, ...told }: Shortcoming, hasFailure: boolean): RehearsedCommand {
  const isBroken = blocks === "always" || (blocks === "with-a-failure" && hasFailure);
  return entry({ kind: "repository", name, command: "" }, { ...told, status: isBroken ? "broken" : "red" });
}

/** Runs setup and every check on a commit that no agent has changed, with no model. */
export function rehearse(setting: WorkspaceSetting & { base: string; mode: Mode }): Promise<Rehearsal> {
  const { base, config, mode } = setting;
  return Workspace.use(setting, async (workspace) => {
    const prepared = await workspace.setUp(base);
    const commands = config.setup.map((command, index) => {
      const outcome = prepared[index];
      return entry({ kind: "setup", name: "setup", command }, outcome ? judgeSetup(outcome) : NOT_RUN, outcome);
    });
    const shortcomings = await shortcomingsOf(await workspace.checkoutOf(base), config);
    const isReady = commands.every(({ status }) => status === "passed");
    for (const { name, command, options } of namedChecks(config))
      commands.push(checkEntry(name, command, isReady ? await workspace.runSteady(base, command, options) : null));
    for (const kind of mode === "rtc" ? RTC_KINDS : []) {
      const [name, command] = [`rtc.${kind}`, config.rtc[kind]];
      if (!command) commands.push(missingRtcEntry(name));
      else
        commands.push(checkEntry(name, command, isReady ? await tryRtcCommand(workspace, base, config, kind) : null));
    }
    const hasFailure = commands.some(({ status }) => status !== "passed");
    const lacking = shortcomings.map((shortcoming) => repositoryEntry(shortcoming, hasFailure));
    return { commit: base, commands: [...lacking, ...commands].slice(0, MOST_ENTRIES) };
  });
}
