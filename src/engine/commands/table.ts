import { PLAN_LABEL } from "../labels.ts";
import type { CommandHelp } from "../notices.ts";
import { answer } from "./answer.ts";
import { approve } from "./approve.ts";
import { base } from "./base.ts";
import { plan, refine, research, skip, start } from "./brief.ts";
import { check } from "./check.ts";
import type { CommandName } from "./grammar.ts";
import type { Handler } from "./handler.ts";
import { importPath } from "./import.ts";
import { cancel, drop, pause, reopen, resume, retry } from "./lifecycle.ts";
import { after, budget, priority, split, todo } from "./manage.ts";
import { ask, fix } from "./review.ts";
import { merge, verify } from "./verify.ts";

export interface Command extends CommandHelp {
  handle: Handler;
}

function row(usage: string, who: Command["who"], help: string, handle: Handler): Command {
  return { usage: `/brief ${usage}`, who, help, handle };
}

/** Every command. `/brief help` and docs/commands.md are made from it; its type ties each row to a grammar. */
export const commands: Record<CommandName, Command> = {
  start: row("[--quick|--rtc] [request]", "write", "Start the interview. Plain replies are answers.", start),
  skip: row("skip", "author", "Stop asking, and record the gaps as assumptions.", skip),
  research: row("research [question]", "write", "Research the brief's topics, or one question.", research),
  plan: { ...row("plan [--quick]", "write", "Plan, writing a brief first if there is none.", plan), label: PLAN_LABEL },
  check: row("check", "write", "Run setup and every check at the base, with no agent, and report each.", check),
  import: row(
    "import PATH [--dry-run]",
    "write",
    "Adopt a plan, spec or backlog that was written for another tool.",
    importPath,
  ),
  approve: row("approve", "write", "Lock the brief and plan that were shown, and start.", approve),
  answer: row("answer T3 text", "write", "Resolve a checkpoint, or answer an agent's question.", answer),
  refine: row("refine text", "write", "Amend the brief. After approval, only the affected tasks are redone.", refine),
  fix: row("fix [text]", "write", "Send the text and every open review thread back to an agent.", fix),
  ask: row("ask text", "write", "Have a read-only agent answer a question about the work, where it was asked.", ask),
  base: row("base BRANCH", "write", "Build the feature on another branch. It works until the plan is approved.", base),
  retry: row("retry [T3]", "write", "Try one task again, or everything that failed.", retry),
  drop: row("drop T3", "write", "Give a task up. Tasks that waited for it go on.", drop),
  pause: row("pause", "write", "Start nothing new.", pause),
  resume: row("resume", "write", "Go on after a pause.", resume),
  cancel: row("cancel", "write", "Stop the runs and close the pull requests. Branches stay.", cancel),
  reopen: row("reopen", "write", "Take cancelled work up where it stopped.", reopen),
  verify: row("verify", "write", "Verify the whole feature again, or on a task's pull request that task.", verify),
  merge: row("merge", "write", "Merge the feature if it is ready, or on a task's pull request that task.", merge),
  budget: row("budget 40", "write", "Set this feature's budget, in US dollars.", budget),
  priority: row("priority high", "write", "Set its place in the queue: critical, high, medium or low.", priority),
  after: row("after #12", "write", "Wait until another issue is done or closed. `after none` stops waiting.", after),
  todo: row(
    "todo text",
    "write",
    "File a linked backlog issue. `todo all`, or numbers, files what agents put off.",
    todo,
  ),
  split: row("split", "write", "Accept the planner's offer to split this into sub-issues.", split),
  status: row(
    "status [all]",
    "anyone",
    "Show this feature, or every feature in the repository.",
    (_turn, { values }) => ({ kind: values.all ? "all-features" : "status" }),
  ),
  help: row("help", "anyone", "Show the commands.", () => ({ kind: "help", commands: commandHelp() })),
};

export function commandHelp(): CommandHelp[] {
  return Object.values(commands).map(({ usage, who, help, label }) => ({ usage, who, help, label }));
}
