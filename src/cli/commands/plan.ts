import { featureFor, findTarget } from "../../local/adopt.ts";
import { finish } from "../../local/finish.ts";
import { preview } from "../../local/preview.ts";
import { findProject, localConfig } from "../../local/project.ts";
import { catchUp, getReady } from "../../local/resume.ts";
import { PLANNING } from "../../local/scope.ts";
import { Session } from "../../local/session.ts";
import { Terminal } from "../../local/terminal/terminal.ts";
import { type ExitStatus, parseFlags, UsageError } from "../usage.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const flag = { type: "boolean" } as const;
  const { values, positionals } = parseFlags(args, { quick: flag, "dry-run": flag, agent: { type: "string" } });
  if (positionals.length > 1) throw new UsageError("Name one feature, by its number or its folder.");
  const project = await findProject();
  const config = localConfig(project, values.agent);
  const terminal = new Terminal(values.json === true);
  const target = await findTarget(project, positionals[0]);
  if (values["dry-run"]) return preview({ project, config, terminal, target, isJson: values.json, isPlanning: true });

  const flags = values.agent ? ` --agent ${values.agent}` : "";
  const session = new Session({ project, config, terminal, flags, issue: await featureFor(project, target) });
  const { phase, proposal } = await session.hold(async () => {
    const { locked, planRequest } = await catchUp(session, target.source);
    if (!locked) {
      await getReady(session);
      session.announce();
    }
    if (!planRequest) session.post(`/brief plan${values.quick ? " --quick" : ""}`);
    return session.settle(PLANNING);
  });
  return finish(session, phase === "approval" && proposal?.errors === 0, values.json);
}
