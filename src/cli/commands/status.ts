import * as z from "zod";
import { prioritySchema, workTypeSchema } from "../../documents/brief.ts";
import { addDollars } from "../../engine/budget.ts";
import { byPriority, dayOf, emptyLedger, hasEnded, type Ledger, type LedgerEntry } from "../../engine/ledger.ts";
import { STATE_BRANCH } from "../../engine/names.ts";
import { phaseSchema } from "../../engine/state.ts";
import { LEDGER_PATH, parseLedger } from "../../host/stored.ts";
import { findProject } from "../../local/project.ts";
import { type FeatureReport, reportOn } from "../../local/report.ts";
import { readLedger } from "../../local/store.ts";
import { localDetails } from "../../local/terminal/status.ts";
import { threadNumbers } from "../../local/thread.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { git, readBlobs } from "../../system/git.ts";
import { runProcess } from "../../system/process.ts";
import { lastWeek, terminalOverview } from "../../views/overview.ts";
import { checkFlags, parseFlags, TEXT } from "../flags.ts";

const oneOf = <T extends string>(flag: string, options: T[]): z.ZodOptional<z.ZodType<T>> =>
  z.enum(options, { error: `--${flag} takes one of: ${options.join(", ")}.` }).optional();

const filtersSchema = z.object({
  type: oneOf("type", workTypeSchema.options),
  priority: oneOf("priority", prioritySchema.options),
  phase: oneOf("phase", phaseSchema.options),
});

/** Fetches with the person's own git settings, since those hold their credentials. */
async function fetchLedger(repo: string, remote: string): Promise<Ledger> {
  const tracking = `refs/remotes/${remote}/${STATE_BRANCH}`;
  const env = { ...z.record(z.string(), z.string()).parse({ ...process.env }), GIT_TERMINAL_PROMPT: "0", LC_ALL: "C" };
  const refspec = `+refs/heads/${STATE_BRANCH}:${tracking}`;
  const args = ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--", remote, refspec];
  const { exitCode, output } = await runProcess("git", args, { cwd: repo, env, timeoutMs: 60_000 });
  const [bytes] = await readBlobs(repo, [`${tracking}:${LEDGER_PATH}`]);
  const cause = `Could not fetch from ${remote}: ${output.trim().split("\n")[0]}`;
  if (exitCode !== 0 && bytes) console.error(`${cause}\nThis is the state as it was last fetched.`);
  else if (exitCode !== 0 && !output.includes("couldn't find remote ref"))
    throw new UsageError(`${cause}\nName the repository's remote with --remote.`);
  return parseLedger(bytes?.toString() ?? null);
}

/** A remote that was not asked for need not exist, and need not answer while there is local work to show. */
async function remoteLedger(repo: string, remote: string | undefined, hasLocal: boolean): Promise<Ledger> {
  if (remote !== undefined) return fetchLedger(repo, remote);
  if (!(await git(repo, ["remote"])).split("\n").includes("origin")) return emptyLedger();
  return fetchLedger(repo, "origin").catch((error: unknown) => {
    if (!hasLocal || !(error instanceof UsageError)) throw error;
    console.error(`${error.message.split("\n")[0]}\nOnly local features are shown.`);
    return emptyLedger();
  });
}

function addDays(first: Ledger["days"], second: Ledger["days"]): Ledger["days"] {
  const sums = Object.entries(second).map(([day, { spentUsd, tasksDone }]) => [
    day,
    { spentUsd: addDollars(spentUsd, first[day]?.spentUsd ?? 0), tasksDone: tasksDone + (first[day]?.tasksDone ?? 0) },
  ]);
  return { ...first, ...Object.fromEntries(sums) };
}

function unfinishedFirst(first: LedgerEntry, second: LedgerEntry): number {
  return Number(hasEnded(first)) - Number(hasEnded(second)) || byPriority(first, second);
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { type: TEXT, priority: TEXT, phase: TEXT, remote: TEXT });
  const filters = checkFlags(filtersSchema, values);
  if (positionals.length > 0) throw new UsageError("status takes only flags.");
  const project = await findProject();
  const local: FeatureReport[] = [];
  for (const issue of threadNumbers(project)) local.push(await reportOn(project, issue));
  const remote = await remoteLedger(project.root, values.remote, local.length > 0);
  const days = addDays(remote.days, readLedger(project).days);
  const ledger = { ...remote, features: [...remote.features, ...local], days };
  const details = (entry: LedgerEntry): string[] => local.filter((own) => own === entry).flatMap(localDetails);
  const passesFilters = (entry: LedgerEntry): boolean =>
    (["type", "priority", "phase"] as const).every((key) => filters[key] === undefined || filters[key] === entry[key]);
  const features = ledger.features.filter(passesFilters).sort(unfinishedFirst);
  const now = new Date().toISOString();
  if (values.json) printJson({ features, today: dayOf(ledger, now), lastWeek: lastWeek(ledger, now) });
  else console.log(terminalOverview(features, ledger, now, details));
  return 0;
}
