import { STATE_BRANCH } from "../../src/engine/names.ts";
import type { Run, State } from "../../src/engine/state.ts";
import { LEDGER_PATH, parseState, statePath } from "../../src/host/stored.ts";
import { entryAt } from "../../src/sandbox/git/commits.ts";
import { isPull } from "../../src/sandbox/records.ts";
import { keyOf, notesAt, WRONG } from "./notes.ts";
import type { Rig } from "./rig.ts";

// What must hold at every moment. None of it depends on how many writes the product makes, or on its words.

const CENT = 0.005;
export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const reserved = (runs: Run[]) => sum(runs.map(({ reservedUsd }) => reservedUsd));

function checkProgress({ demand }: Rig, before: State, after: State) {
  const isAmended = before.locked?.at !== after.locked?.at;
  const wentBack = before.tasks.some((earlier) => {
    const task = after.tasks.find(({ id }) => id === earlier.id) ?? earlier;
    const isUndone = earlier.status === "done" && task.status !== "done" && !isAmended;
    return task.attempts < earlier.attempts || task.costUsd < earlier.costUsd || isUndone;
  });
  demand(
    after.revision > before.revision,
    `a write was overwritten: revision ${after.revision} followed ${before.revision}`,
  );
  demand(
    after.spentUsd >= before.spentUsd && after.cursor.comment >= before.cursor.comment && !wentBack,
    "a counter went back",
  );
}

function checkMoney(rig: Rig, after: State, started: Run[], commit: string) {
  const { demand, word, states } = rig;
  const all = [...states.values()];
  const { days } = JSON.parse(rig.textAt(commit, LEDGER_PATH) ?? '{ "days": {} }');
  const inLedger = sum(Object.values<any>(days).map(({ spentUsd }) => spentUsd));
  demand(Math.abs(inLedger - sum(all.map(({ spentUsd }) => spentUsd))) < CENT, "the ledger lost count of the spending");
  const paid = started.find(({ reservedUsd }) => reservedUsd > 0);
  if (!paid) return;
  const feature = after.spentUsd + reserved(after.runs);
  demand(feature < word.features.get(after.issue)!.budgetUsd + CENT, `over the feature's budget: $${feature}`);
  const daily = (days[paid.startedAt.slice(0, 10)]?.spentUsd ?? 0) + reserved(all.flatMap(({ runs }) => runs));
  demand(daily < word.dailyUsd + CENT, `over the daily budget: $${daily}`);
}

function checkPermission(rig: Rig, after: State, started: Run[]) {
  const { demand, states, played, scenario } = rig;
  const { isHeld, approved, waitsFor } = rig.word.features.get(after.issue)!;
  const { locked, runs } = after;
  const building = [...states.values()].filter(
    ({ phase, paused }) => ["building", "verifying"].includes(phase) && !paused,
  );
  const tasksRunning = runs.filter(({ kind, superseded }) => kind === "task" && !superseded);
  demand(building.length <= scenario.config.max_active, "over the slot limit");
  demand(tasksRunning.length <= scenario.config.max_parallel, "too many tasks at once");
  demand(!isHeld || started.length === 0, "a run started while the work was paused or cancelled");
  demand(!locked || approved.has([locked.brief, locked.plan].join()), "documents were locked that nobody approved");
  if (started.some(({ kind }) => kind === "task")) {
    demand(locked, "a task started before approval");
    demand(
      waitsFor === null || states.get(waitsFor)!.phase === "done" || rig.world.issues[waitsFor - 1]!.state === "closed",
      "a feature did not wait for the one before it",
    );
  }
  if (building.length === scenario.config.max_active && after.phase === "queued") played.add("slot limit");
  if (after.tasks.some(({ stackedOn }) => Object.keys(stackedOn).length > 0)) played.add("stacked task");
  if (after.tasks.some(({ mergesBase }) => mergesBase)) played.add("conflict resolved by an agent");
}

function checkMerge(rig: Rig) {
  const { world, demand, word, verified } = rig;
  for (const { issue, pull: number } of rig.states.values()) {
    const pull = world.issues.filter(isPull).find((found) => found.number === number);
    if (!pull?.merge) continue;
    demand(word.features.get(issue)!.isMergeAskedFor, "a feature was merged unasked");
    demand(verified.has(keyOf(notesAt(rig, pull.head.sha))), "a feature was merged at a commit that was not verified");
  }
}

function describe({ issue, revision, phase, tasks, outbox, problemKey, problem, emptyBudget }: State) {
  const statuses = tasks.map(({ id, status }) => `${id}:${status}`).join(" ");
  const held = problem ? problemKey?.kind : (emptyBudget ?? "");
  return `#${issue} r${revision} ${phase} ${statuses} [${outbox.map(({ type }) => type).join()}] ${held}`;
}

/** Checks every push as it happens. Returns the keys of the runs that were superseded. */
export function watch(rig: Rig): Set<unknown> {
  const { world, states, demand } = rig;
  const superseded = new Set<unknown>();

  function checkWrite(commit: string, after: State) {
    const before = states.get(after.issue);
    states.set(after.issue, after);
    rig.trace(describe(after));
    for (const { key } of after.runs.filter((run) => run.superseded)) superseded.add(key);
    const started = after.runs.filter((run) => !before?.runs.some(({ key }) => key === run.key));
    if (before) checkProgress(rig, before, after);
    checkMoney(rig, after, started, commit);
    checkPermission(rig, after, started);
    const published = after.outbox.flatMap((effect) => (effect.type === "publish" ? effect.runId : []));
    demand(
      !world.runs.some(({ id, inputs }) => published.includes(id) && superseded.has(inputs.run)),
      "a superseded run was published",
    );
    for (const watcher of rig.watchers) watcher(before, after);
  }

  world.listeners.push((name, payload) => {
    const [ref, before, commit] = [payload.ref, payload.before, payload.after].map(String) as [string, string, string];
    if (name !== "push" || payload.deleted) return;
    if (ref === `refs/heads/${world.defaultBranch}`) checkMerge(rig);
    // A task's own branch may hold failed work, as a draft.
    if (!ref.includes("--"))
      demand(![...notesAt(rig, commit).values()].flat().includes(WRONG), `unproven work reached ${ref}`);
    if (ref !== `refs/heads/${STATE_BRANCH}`) return;
    for (const issue of rig.scenario.issues) {
      const blob = entryAt(world.git, commit, statePath(issue))?.sha;
      if (blob && (payload.created || blob !== entryAt(world.git, before, statePath(issue))?.sha))
        checkWrite(commit, parseState(issue, world.git.read(blob)!.body.toString()));
    }
  });
  return superseded;
}
