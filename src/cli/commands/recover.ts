import { recover } from "../../github/recover.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { count } from "../../text/layout.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { connectTo } from "../github-target.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {
    repo: TEXT,
    "stale-after-minutes": { ...TEXT, default: "120" },
    force: { ...SWITCH, default: false },
  });
  const minutes = values["stale-after-minutes"];
  if (!/^\d{1,6}$/.test(minutes) || positionals.length > 0)
    throw new UsageError("recover takes only flags, and --stale-after-minutes takes a whole number.");
  const recovery = await recover(await connectTo(values.repo), Number(minutes), values.force);
  const lines = [
    ...recovery.stale_runs.map(
      (stale) =>
        `#${stale.issue}: run ${stale.id} had been going for ${count(stale.minutes, "minute")}. ${stale.cancelled ? "It is cancelled; /brief retry starts the work again." : "--force cancels it."}`,
    ),
    ...recovery.unreadable.map(({ issue, error }) => `#${issue}: ${error}`),
    `Started a sweep of ${count(recovery.issues.length, "issue")}.`,
  ];
  if (values.json) printJson(recovery);
  else console.log(lines.join("\n"));
  return recovery.unreadable.length > 0 || recovery.stale_runs.some(({ cancelled }) => !cancelled) ? 1 : 0;
}
