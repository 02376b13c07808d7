import { findTask, isOpen, isSetUpBroken, type State } from "../../engine/state.ts";
import { featureFor, findTarget, type Source } from "../../local/adopt.ts";
import { build } from "../../local/build.ts";
import { finish } from "../../local/finish.ts";
import { invocationOf } from "../../local/invocation.ts";
import { liveDriver } from "../../local/lock.ts";
import { stopCommitting } from "../../local/no-commit.ts";
import { preview } from "../../local/preview.ts";
import { catchUp, getReady } from "../../local/resume.ts";
import { building, LOOKING, NOTHING, PLANNING } from "../../local/scope.ts";
import { Session } from "../../local/session.ts";
import { handOver, isVerb, readSteering, type Steering } from "../../local/steer.ts";
import { type ExitStatus, UsageError } from "../../system/exit.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";

interface Request {
  source: Source | null;
  steering: Steering | null;
  /** The steering's comment, unless it was posted already for a process that ended before reading it. */
  comment: string | null;
}

/** For the commands that start no agent: whether the feature now is what was asked for. */
function wasObeyed({ name }: Steering, state: State): boolean {
  const { phase, paused } = state;
  const results: Partial<Record<Steering["name"], boolean>> = {
    cancel: phase === "cancelled",
    split: phase === "cancelled",
    pause: paused,
    merge: phase === "done",
    check: state.rehearsal !== null && !isSetUpBroken(state),
    import: false,
  };
  return results[name] ?? true;
}

function wentWell({ terminal, failedRuns }: Session, { problem, emptyBudget }: State): boolean {
  return failedRuns === 0 && problem === null && emptyBudget === null && !terminal.stopping.aborted;
}

function isBuilt(state: State, task: string | undefined): boolean {
  if (task !== undefined) return findTask(state, task)?.status === "done";
  const isAmending = state.proposal !== null || state.refinements.length > 0;
  return state.phase === "done" || (state.phase === "ready" && !isAmending && state.problem === null);
}

/** Returns whether it ended as was asked. */
async function carryOut(
  session: Session,
  { source, steering, comment }: Request,
  flags: { task?: string; yes?: boolean; "no-commit"?: boolean },
): Promise<boolean> {
  if (steering && !steering.goesOn) {
    if (comment) session.post(comment);
    return wasObeyed(steering, await session.settle(["check", "ask"].includes(steering.name) ? LOOKING : NOTHING));
  }
  if (flags["no-commit"]) await stopCommitting(session.project, session.threads, session.state);
  const state = await catchUp(session, source);
  const scope = building(flags.task);
  // A task that does not exist is refused here, before anything is approved or spent.
  scope.tasks(state);
  if (steering?.name === "approve" && isOpen(state.phase)) session.announce();
  await getReady(session, steering?.name);
  if (comment) session.post(comment);
  // Before approval a command does only what it says, and nothing is planned or built unasked.
  if (steering && !state.locked && steering.name !== "approve" && !flags.yes)
    return wentWell(session, await session.settle(PLANNING));
  return isBuilt(await build(session, scope, flags.yes === true), flags.task);
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {
    yes: { ...SWITCH, short: "y" },
    "dry-run": SWITCH,
    "no-commit": SWITCH,
    task: TEXT,
    agent: TEXT,
  });
  const [name, ...words] = isVerb(positionals[0]) ? [undefined, ...positionals] : positionals;
  const invocation = await invocationOf(values);
  const target = await findTarget(invocation.project, name);
  if (words.length > 0 && (values["dry-run"] || target.issue === null))
    throw new UsageError(`"${words[0]}" needs a feature that has been started, and cannot be a dry run.`);
  if (values["dry-run"]) return preview(invocation, target, { task: values.task });

  const session = new Session(invocation, await featureFor(invocation.project, target));
  const steering = words.length > 0 ? await readSteering(words as string[], session.state) : null;
  const isHandedOver = steering !== null && liveDriver(session.threads.read()) !== null;
  if (isHandedOver && (await handOver(session, steering.comment)))
    return finish(session, wasObeyed(steering, session.state));

  const comment = steering && !isHandedOver ? steering.comment : null;
  const isGood = await session.hold(() => carryOut(session, { source: target.source, steering, comment }, values));
  return finish(session, isGood);
}
