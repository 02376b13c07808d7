import { documentPath } from "../../src/documents/paths.ts";
import { idInMarker } from "../../src/engine/names.ts";
import { openPulls } from "../../src/sandbox/activity/refs.ts";
import { isPull } from "../../src/sandbox/records.ts";
import { noEffect } from "./commands.ts";
import { sum } from "./invariants.ts";
import { FINISHED, noteOf, notesAt } from "./notes.ts";
import { ANSWERS } from "./people.ts";
import type { Rig } from "./rig.ts";
import { PLANS } from "./scenario.ts";

const repeated = (values: unknown[]) => values.filter((value, index) => values.indexOf(value) < index);

/** What must hold once every feature is merged and the last sweeps have passed. */
export function checkOutcome(rig: Rig, superseded: Set<unknown>) {
  const { world, word, paid, scenario, demand } = rig;
  const states = [...rig.states.values()];
  const main = world.git.branch(world.defaultBranch)!;
  const notes = notesAt(rig, main);
  for (const [wish, source] of word.wishes)
    demand([...notes.values()].flat().includes(wish), `${noEffect(source)}: ${wish} is not in the merged work`);

  const comments = world.issues.flatMap(({ number, comments }) =>
    comments.filter(({ author }) => author.type === "Bot").map(({ body }) => ({ number, body })),
  );
  const planned = [
    ...Object.keys(PLANS[scenario.plan]).filter((id) => id.startsWith("T")),
    ...(scenario.issues.includes(2) ? ["S1"] : []),
  ];
  const brief = rig.textAt(main, documentPath(rig.states.get(1)!.feature, "brief")) ?? "";
  const useful = paid.filter(({ key, isSpoilt }) => !isSpoilt && !superseded.has(key));
  const paidOn = (day: string) => sum(paid.filter((run) => run.day === day).map(({ usd }) => usd));
  const faults = {
    "work missing": planned.filter((id) => !word.dropped.has(id) && !notes.get(noteOf(id))?.includes(FINISHED)),
    "dropped work was merged": [...word.dropped].filter((id) => notes.has(noteOf(id))),
    "lost answers": ANSWERS.filter(
      (text) => scenario.twists.has("interview") && !brief.includes(/`.*`/.exec(text)![0]),
    ),
    "repeated comments": [
      ...repeated(comments.map(({ number, body }) => `${number} ${idInMarker(body) ?? "status"}`)),
      ...word.saidOnce.filter((text) => comments.filter(({ body }) => body.includes(text)).length !== 1),
    ],
    "repeated issues": repeated(world.issues.filter((issue) => !isPull(issue)).map(({ title }) => title)),
    "repeated pull requests": repeated(world.issues.filter(isPull).map(({ head }) => `${head.ref} ${head.sha}`)),
    "repeated check runs": repeated(
      world.checkRuns.flatMap(({ name, output }) => (output.summary ? `${name} ${idInMarker(output.summary)}` : [])),
    ),
    "runs paid twice": [...repeated(paid.map(({ key }) => key)), ...repeated(useful.map(({ work }) => work))],
    "uncounted spending": states
      .filter(
        ({ issue, spentUsd }) =>
          spentUsd + 1e-6 < sum(paid.filter(({ key }) => key.startsWith(`${issue}-`)).map(({ usd }) => usd)),
      )
      .map(({ issue }) => issue),
    "over the daily budget": paid.map(({ day }) => day).filter((day) => paidOn(day) > word.dailyUsd + 1e-6),
    "left unfinished": states.filter(({ outbox, runs }) => outbox.length + runs.length > 0).map(({ issue }) => issue),
    "pull requests left open": openPulls(world).map(({ head }) => head.ref),
  };
  for (const [name, evidence] of Object.entries(faults))
    demand(evidence.length === 0, `${name}: ${evidence.join(", ")}`);
}
