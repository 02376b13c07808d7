import { type Mode, prioritySchema } from "../../documents/brief.ts";
import { documentPath, featureName } from "../../documents/paths.ts";
import { writeBrief } from "../../documents/write-brief.ts";
import { advance } from "../../interview/advance.ts";
import { readReplies } from "../../interview/replies/answers.ts";
import { type Interview, recordReply, startInterview } from "../../interview/state.ts";
import { kindNamedBy } from "../../interview/work-type.ts";
import { plain } from "../../text/escape.ts";
import { addDollars, INTERVIEW_CALL_USD, moneyLeft } from "../budget.ts";
import type { EffectOf, ResultOf } from "../effects.ts";
import type { Comment } from "../facts.ts";
import { fingerprint } from "../fingerprint.ts";
import { hasLabel, priorityLabel } from "../labels.ts";
import { isTrusted, threadOf } from "../senders.ts";
import { sourceOf } from "../source.ts";
import { moveFeature, update } from "../transitions.ts";
import { BOT, commit, emit, record, say, sayOnce, type Turn } from "../turn.ts";

export function beginInterview(turn: Turn, mode: Mode, request: string): void {
  const { state, facts } = turn;
  const { title = state.title, body = "", labels = [] } = facts.issue ?? {};
  state.interview = startInterview({
    mode,
    title,
    body,
    labelled: kindNamedBy(labels),
    request,
    thread: threadOf(turn),
  });
  state.priority = prioritySchema.options.find((name) => hasLabel(labels, priorityLabel(name))) ?? state.priority;
  update(state, {
    title,
    mode,
    feature: featureName(state.issue, title),
    consult: "advance",
  });
  moveFeature(state, "start");
}

/** Takes a new or edited reply. Its text is `words`: the comment without any commands in it. */
export function takeReply(turn: Turn, comment: Comment, words: string): void {
  const { state } = turn;
  const id = String(comment.id);
  const isKnown = state.replies[id] === fingerprint(comment.body);
  if (state.phase !== "interview" || !state.interview || !isTrusted(turn, comment) || isKnown || words.trim() === "")
    return;
  state.replies[id] = fingerprint(comment.body);
  state.interview = recordReply(state.interview, { id, author: comment.author ?? "", text: words });
  state.consult ??= "advance";
}

/** Each reply is responded to once, however often the round is looked at. */
function responseKey({ replies }: Interview): string {
  return `response ${fingerprint(replies.at(-1) ?? null)}`;
}

export function consultOnInterview(turn: Turn): void {
  const { state } = turn;
  if (state.phase !== "interview" || !state.interview || !state.consult) return;
  const skip = state.consult === "skip";
  state.consult = null;
  const { awaited, due } = readReplies(state.interview);
  const owesResponse = due !== null && !state.said.includes(responseKey(state.interview));
  if (!skip && awaited.length > 0 && !owesResponse) return;
  const left = moneyLeft(turn);
  emit(turn, { type: "consult", skip, mayUseModel: Math.min(left.feature, left.daily) >= INTERVIEW_CALL_USD });
}

export function afterConsulting(turn: Turn, { skip, resumed }: EffectOf<"consult">, result: ResultOf<"consult">): void {
  const { state, facts } = turn;
  // A host that died may have made the same call.
  const lostUsd = resumed && result.costUsd !== 0 ? INTERVIEW_CALL_USD : 0;
  state.spentUsd = addDollars(state.spentUsd, (result.costUsd ?? INTERVIEW_CALL_USD) + lostUsd);
  const { attached = [] } = result;
  state.attached.push(...attached);
  if (attached.some(({ unread }) => unread)) say(turn, { kind: "unread", attached });
  if (!state.interview || state.phase !== "interview") return;
  const { interview, step } = advance(state.interview, {
    repository: result.repository,
    advice: result.advice,
    questionsPerRound: facts.config.interview.questions_per_round,
    skip,
  });
  state.interview = interview;
  state.modelNotice = result.notice;
  if (step.kind === "ask" || step.kind === "stuck")
    say(turn, { kind: "questions", round: step, modelNotice: result.notice });
  if (step.kind === "wait" && step.response)
    sayOnce(turn, responseKey(interview), { kind: "response", response: step.response });
  if (step.kind !== "done") return;

  state.type = step.brief.type;
  for (const { by, text } of step.decisions) record(turn, { kind: "decision", by, text });
  record(turn, {
    kind: "milestone",
    by: BOT,
    text: `Brief written, with ambiguity ${step.score.ambiguity.toFixed(2)}.`,
  });
  const text = writeBrief({ ...step.brief, issue: state.issue, priority: state.priority }, facts.templates.brief);
  const files = [{ path: documentPath(state.feature, "brief"), text, keepExisting: true }];
  commit(turn, { purpose: "brief", message: `Write the brief for ${plain(state.title, 50)}`, files });
  state.source = { ...sourceOf(interview), rulesBrief: step.isDrafted ? null : fingerprint(text) };
  state.interview = null;
}

export function afterBriefCommitted(turn: Turn): void {
  const { state, facts } = turn;
  moveFeature(state, "commit documents");
  update(state, { replies: {}, consult: null });
  if (!state.planRequest) say(turn, { kind: "brief-ready", briefText: facts.branch?.brief?.text ?? "" });
}
