import { clip } from "../../text/visible-text.ts";
import { parseComment } from "../commands/parse.ts";
import type { PullFacts } from "../facts.ts";
import { voidVerification } from "../lifecycle.ts";
import { mayWrite } from "../senders.ts";
import { type FixRequest, findTask, isSettled, type State, type TaskState } from "../state.ts";
import { addFixTask, sendBack, widenScope } from "../tasks.ts";
import { BOT, noteOnce, record, say, type Turn } from "../turn.ts";
import { filesAskedFor } from "./asked-files.ts";
import { ciNote, whyNotForAnAgent } from "./ci.ts";
import { sentKey, takeDiscussion } from "./discussion.ts";
import { lineCommentsKey } from "./remarks.ts";
import { gatherThreads } from "./threads.ts";

/** Paid work that is under way is never thrown out for a request: that waits its turn. */
const BUSY: TaskState["status"][] = ["running", "publishing", "checking"];

/** Why a request has to wait, or null. */
export function whyFixWaits(state: State, request: FixRequest): "running" | "unmerged" | null {
  const task = findTask(state, request.task);
  if (task && !isSettled(task)) return BUSY.includes(task.status) ? "running" : null;
  const isBuilding = state.tasks.some((other) => other.kind === "auto" && !isSettled(other));
  return state.locked && isBuilding && task?.status !== "done" ? "unmerged" : null;
}

export function requestFix(turn: Turn, request: FixRequest): void {
  turn.state.fixRequests.push(request);
  if (request.pull !== null) noteOnce(turn, lineCommentsKey(request.pull));
}

/** A writer's "Request changes" is a request to fix, as the command is. */
export function noteRequestedChanges(turn: Turn, owner: State | TaskState, pull: PullFacts): void {
  const task = "id" in owner ? owner.id : null;
  for (const { id, author, body } of pull.reviews) {
    if (id <= owner.lastReview || author === null || owner.pull === null || !mayWrite(turn, author)) continue;
    owner.lastReview = id;
    const request = { task, pull: owner.pull, by: author, text: parseComment(body).words };
    requestFix(turn, request);
    noteOnce(turn, sentKey({ place: "review", id }));
    const why = whyFixWaits(turn.state, request);
    if (why) say(turn, { kind: "fix-waits", why }, { pull: owner.pull });
  }
}

interface Rework {
  note: string;
  files: string[];
  threads: TaskState["openThreads"];
}

function reworkFor(turn: Turn, requests: FixRequest[], number: number | null): Rework | null {
  const pull = turn.facts.pulls.get(number ?? 0);
  const words = requests.map(({ text }) => text).join("\n");
  const { sent, leftOut } = gatherThreads(turn, pull?.threads ?? [], words);
  const failures = pull?.ci.failures.filter((failure) => whyNotForAnAgent(failure) === null) ?? [];
  const discussion = pull ? takeDiscussion(turn, pull) : [];
  const isEmpty = words.trim() === "" && sent.length + discussion.length + failures.length === 0;
  const isWhole = leftOut.byOthers + leftOut.bots.length + leftOut.forLength === 0;
  const place = number === null ? undefined : { pull: number };
  if (isEmpty || !isWhole) say(turn, { kind: "left-out", ...leftOut, isEmpty }, place);
  if (isEmpty) return null;
  const asks = requests.map(({ by, text }) => `${by} reviewed the work and asks for changes. ${text}`.trim());
  const notes = [
    ...new Set(asks),
    ...discussion.map(({ author, body }) => `Earlier on the pull request, ${author} wrote: ${body}`),
    ...sent.map(({ text }) => text),
    ...(failures.length > 0 ? [ciNote(failures)] : []),
  ];
  return {
    note: notes.join("\n"),
    files: [
      ...[words, ...discussion.map(({ body }) => body)].flatMap(filesAskedFor),
      ...sent.flatMap(({ thread, writersWords }) => [thread.path, ...filesAskedFor(writersWords)]),
    ],
    threads: sent.map(({ thread }) => ({ pull: number ?? 0, id: thread.id })),
  };
}

function startRework(turn: Turn, named: TaskState | undefined, { note, files, threads }: Rework): void {
  // Before approval there is no code yet, so what is to be fixed is the brief or the plan.
  if (!turn.state.locked) return void turn.state.refinements.push(note);
  const isOwn = named !== undefined && !isSettled(named);
  const task = isOwn
    ? named
    : addFixTask(turn, named ? [named] : [], { title: "Make the requested changes", instructions: note });
  if (isOwn) sendBack(turn, task, note);
  else voidVerification(turn);
  widenScope(task, files);
  task.openThreads = threads;
}

/** All requests about one pull request go to one agent together, with its open threads as they are now. */
export function startFixes(turn: Turn): void {
  const { state, facts } = turn;
  for (const first of state.fixRequests) {
    const isUnread = first.pull !== null && facts.pulls.get(first.pull)?.isDetailed === false;
    if (!state.fixRequests.includes(first) || whyFixWaits(state, first) || isUnread) continue;
    const together = state.fixRequests.filter(({ task, pull }) => task === first.task && pull === first.pull);
    state.fixRequests = state.fixRequests.filter((request) => !together.includes(request));
    const rework = reworkFor(turn, together, first.pull);
    if (!rework) continue;
    record(turn, {
      kind: "decision",
      by: together.at(-1)?.by ?? BOT,
      task: first.task ?? undefined,
      text: clip(rework.note, 1500),
    });
    startRework(turn, findTask(state, first.task), rework);
  }
}

/** Tells each thread of a rework what became of it. */
export function answerThreads(turn: Turn, task: TaskState, sha: string): void {
  for (const { pull, id, reply } of task.openThreads.splice(0))
    say(
      turn,
      { kind: "thread-done", sha, reply: reply ?? null, pull: task.pull === pull ? null : task.pull },
      { pull, thread: id },
    );
}
