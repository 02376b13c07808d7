import { featureFor, findTarget } from "../../local/adopt.ts";
import { finish } from "../../local/finish.ts";
import { invocationOf } from "../../local/invocation.ts";
import { preview } from "../../local/preview.ts";
import { catchUp, getReady } from "../../local/resume.ts";
import { PLANNING } from "../../local/scope.ts";
import { Session } from "../../local/session.ts";
import { type ExitStatus, UsageError } from "../../system/exit.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { quick: SWITCH, "dry-run": SWITCH, agent: TEXT });
  if (positionals.length > 1) throw new UsageError("Name one feature, by its number or its folder.");
  const invocation = await invocationOf(values);
  const target = await findTarget(invocation.project, positionals[0]);
  if (values["dry-run"]) return preview(invocation, target, { isPlanning: true });

  const session = new Session(invocation, await featureFor(invocation.project, target));
  const { phase, proposal } = await session.hold(async () => {
    const { locked, planRequest } = await catchUp(session, target.source);
    if (!locked) {
      await getReady(session);
      session.announce();
    }
    if (!planRequest) session.post(`/brief plan${values.quick ? " --quick" : ""}`);
    return session.settle(PLANNING);
  });
  return finish(session, phase === "approval" && proposal?.errors === 0);
}
