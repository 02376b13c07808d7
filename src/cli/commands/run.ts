import { findTask, isOpen, type State } from "../../engine/state.ts";
import { featureFor, findTarget } from "../../local/adopt.ts";
import { build } from "../../local/build.ts";
import { finish } from "../../local/finish.ts";
import { liveDriver } from "../../local/lock.ts";
import { stopCommitting } from "../../local/no-commit.ts";
import { preview } from "../../local/preview.ts";
import { findProject, localConfig } from "../../local/project.ts";
import { catchUp, getReady } from "../../local/resume.ts";
import { building, PLANNING } from "../../local/scope.ts";
import { NOTHING, Session } from "../../local/session.ts";
import { handOver, isVerb, readSteering, type Steering } from "../../local/steer.ts";
import { Terminal } from "../../local/terminal/terminal.ts";
import { type ExitStatus, parseFlags, UsageError } from "../usage.ts";

/** For the commands that start no agent: whether the feature now is what was asked for. */
function wasObeyed({ name }: Steering, { phase, paused }: State): boolean {
  const results: Partial<Record<Steering["name"], boolean>> = {
    cancel: phase === "cancelled",
    split: phase === "cancelled",
    pause: paused,
    merge: phase === "done",
    import: false,
  };
  return results[name] ?? true;
}

function wentWell({ terminal, failedRuns }: Session, { problem, starved }: State): boolean {
  return failedRuns === 0 && problem === null && starved === null && !terminal.stopping.aborted;
}

function isBuilt(state: State, task: string | undefined): boolean {
  if (task !== undefined) return findTask(state, task)?.status === "done";
  const isAmending = state.proposal !== null || state.refinements.length > 0;
  return state.phase === "done" || (state.phase === "ready" && !isAmending && state.problem === null);
}

export async function run(args: string[]): Promise<ExitStatus> {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }] as const;
  const { values, positionals } = parseFlags(args, {
    yes: { ...flag, short: "y" },
    "dry-run": flag,
    "no-commit": flag,
    task: text,
    agent: text,
  });
  const [name, ...words] = isVerb(positionals[0]) ? [undefined, ...positionals] : positionals;
  const project = await findProject();
  const config = localConfig(project, values.agent);
  const terminal = new Terminal(values.json === true);
  const target = await findTarget(project, name);
  if (words.length > 0 && (values["dry-run"] || target.issue === null))
    throw new UsageError(`"${words[0]}" needs a feature that has been started, and cannot be a dry run.`);
  if (values["dry-run"]) return preview({ project, config, terminal, target, task: values.task, isJson: values.json });

  const flags = values.agent ? ` --agent ${values.agent}` : "";
  const session = new Session({ project, config, terminal, flags, issue: await featureFor(project, target) });
  const steering = words.length > 0 ? await readSteering(words as string[], session.state) : null;
  const isHandedOver = steering !== null && liveDriver(session.threads.read()) !== null;
  if (isHandedOver && (await handOver(session, steering.comment)))
    return finish(session, wasObeyed(steering, session.state), values.json);

  const isGood = await session.hold(async () => {
    const steer = (): unknown => steering && !isHandedOver && session.post(steering.comment);
    if (steering && !steering.goesOn) {
      steer();
      return wasObeyed(steering, await session.settle(NOTHING));
    }
    if (values["no-commit"]) await stopCommitting(project, session.threads, session.state);
    const state = await catchUp(session, target.source);
    const scope = building(values.task);
    // A task that does not exist is refused here, before anything is approved or spent.
    scope.tasks(state);
    if (steering?.name === "approve" && isOpen(state.phase)) session.announce();
    await getReady(session, steering?.name);
    steer();
    // Before approval a command does only what it says, and nothing is planned or built unasked.
    if (steering && !state.locked && steering.name !== "approve" && !values.yes)
      return wentWell(session, await session.settle(PLANNING));
    return isBuilt(await build(session, scope, values.yes === true), values.task);
  });
  return finish(session, isGood, values.json);
}
