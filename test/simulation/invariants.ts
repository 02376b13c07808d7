import { idInMarker, STATE_BRANCH } from "../../src/engine/names.ts";
import type { State } from "../../src/engine/state.ts";
import { isPull } from "../../src/sandbox/records.ts";
import { RIGHT, WRONG } from "./jobs.ts";
import { ANSWERS } from "./people.ts";
import type { Rig } from "./simulate.ts";

const NOTES = ["T1", "T2", "T3", "S1"].map((id) => `notes/${id}.txt`);
const repeated = (values: unknown[]) => values.filter((value, index) => values.indexOf(value) < index).join(", ");

function stepFaults(before: State, after: State, featureUsd: number, isSuperseded: (runId: number) => boolean) {
  const wentBack = after.tasks.filter((task) => {
    const earlier = before.tasks.find(({ id }) => id === task.id);
    return (
      earlier &&
      (task.attempts < earlier.attempts ||
        task.costUsd < earlier.costUsd ||
        (earlier.status === "done" && task.status !== "done"))
    );
  });
  const startsPaidRun = after.runs.some(
    (run) => run.reservedUsd > 0 && !before.runs.some(({ key }) => key === run.key),
  );
  const committed = after.runs.reduce((sum, run) => sum + run.reservedUsd, after.spentUsd);
  return [
    after.revision !== before.revision + 1 && `revision ${after.revision} followed ${before.revision}`,
    (after.spentUsd < before.spentUsd || after.cursor.comment < before.cursor.comment || wentBack.length > 0) &&
      "a counter went back",
    startsPaidRun && committed > (after.budgetUsd ?? featureUsd) + 1e-6 && `a run took the feature to $${committed}`,
    after.outbox.some((effect) => effect.type === "publish" && isSuperseded(effect.runId)) &&
      "a superseded run was published",
  ];
}

/** Checks every write of the state as it happens, and returns the checks that are made at the end. */
export function watch(rig: Rig, featureUsd: number) {
  const { world, states, textAt, trace, paid, sent } = rig;
  const broken: unknown[] = [];
  const superseded = new Set<unknown>();
  const isSuperseded = (runId) => superseded.has(world.runs.find(({ id }) => id === runId)?.inputs.run);
  world.listeners.push((name, { ref, after: sha }) => {
    if (name !== "push" || /^0+$/.test(String(sha))) return;
    if (!String(ref).includes("--") && NOTES.some((path) => textAt(String(sha), path) === WRONG))
      broken.push(`unproven work reached ${String(ref)}`);
    if (ref !== `refs/heads/${STATE_BRANCH}`) return;
    for (const issue of [1, 2]) {
      const after: State | null = JSON.parse(textAt(String(sha), `issues/${issue}.json`) ?? "null");
      const before = states.get(issue);
      if (!after || JSON.stringify(after) === JSON.stringify(before)) continue;
      states.set(issue, after);
      const tasks = after.tasks.map(({ id, status }) => `${id}:${status}`);
      trace(
        `#${issue} r${after.revision} ${after.phase} ${tasks.join(" ")} [${after.outbox.map(({ type }) => type).join()}] ${after.problemKey?.kind ?? ""}`,
      );
      for (const { key } of after.runs.filter((run) => run.superseded)) superseded.add(key);
      if (before) broken.push(...stepFaults(before, after, featureUsd, isSuperseded));
    }
  });

  function lostCommands() {
    return sent.filter(({ issue, id, body }) => {
      const { comments } = world.issues[issue - 1]!;
      const idea = /^\/brief todo (.*)/.exec(body)?.[1];
      const hasReply = comments.some((comment) =>
        comment.id === id ? comment.reactions.length > 0 : comment.id > id && comment.author.type === "Bot",
      );
      return (
        states.get(issue)!.cursor.comment < id ||
        !hasReply ||
        (idea && !world.issues.some(({ title }) => title === idea))
      );
    });
  }

  return function atTheEnd(): string[] {
    const main = world.git.branch(world.defaultBranch)!;
    const comments = world.issues.flatMap((issue) =>
      issue.comments.filter(({ author }) => author.type === "Bot").map(({ body }) => ({ issue: issue.number, body })),
    );
    const countOf = (issue, text) =>
      comments.filter((comment) => comment.issue === issue && comment.body.includes(text)).length;
    const useful = paid.filter(({ key, isSpoilt }) => !isSpoilt && !superseded.has(key));
    const spent = [...states.values()].reduce((sum, { spentUsd }) => sum + spentUsd, 0);
    const ledger = JSON.parse(textAt(world.git.branch(STATE_BRANCH)!, "ledger.json")!);
    const daily = Object.values<any>(ledger.days).reduce((sum, day) => sum + day.spentUsd, 0);
    const brief = textAt(main, ".briefs/1-add-an-export/brief.md") ?? "";
    const checks = {
      "lost commands": lostCommands()
        .map(({ body }) => body)
        .join(", "),
      "lost answers": ANSWERS.filter((answer) => !brief.includes(/`.*`/.exec(answer)![0])).join(", "),
      "repeated comments": repeated(
        comments.map(({ issue, body }) => `${issue} ${idInMarker(body)?.replace(/^status.*/, "") ?? ""}`),
      ),
      "a plan shown twice": [1, 2].filter((issue) => countOf(issue, "The plan is ready") !== 1).join(),
      "help given wrongly often": [1, 2]
        .filter(
          (issue) =>
            countOf(issue, "| Command |") !==
            sent.filter((command) => command.issue === issue && command.body === "/brief help").length,
        )
        .join(),
      "repeated issues or pull requests": repeated(
        world.issues.map((issue) => (isPull(issue) ? issue.head.ref : issue.title)),
      ),
      "repeated check runs": repeated(
        world.checkRuns
          .filter(({ output }) => output.summary)
          .map(({ name, output }) => `${name} ${idInMarker(output.summary!)}`),
      ),
      "runs paid twice": repeated(paid.map(({ key }) => key)) || repeated(useful.map(({ work }) => work)),
      "uncounted spending":
        spent + 1e-6 < paid.reduce((sum, { usd }) => sum + usd, 0) || Math.abs(daily - spent) > 1e-4
          ? `${spent}, ${daily}`
          : "",
      "work missing": NOTES.filter((path) => textAt(main, path) !== RIGHT).join(),
      "left unfinished": [...states.values()]
        .filter(({ outbox, runs }) => outbox.length + runs.length > 0)
        .map(({ issue }) => issue)
        .join(),
    };
    const failed = Object.entries(checks).filter(([, evidence]) => evidence);
    return [
      ...new Set(broken.filter(Boolean).map(String)),
      ...failed.map(([name, evidence]) => `${name}: ${evidence}`),
    ];
  };
}
