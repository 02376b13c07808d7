import { closest, distance } from "fastest-levenshtein";
import { modeSchema } from "../../documents/brief.ts";
import { readBrief } from "../../documents/read-brief.ts";
import { clip } from "../../text/visible-text.ts";
import { beginInterview, takeReply } from "../rules/interview.ts";
import { isOpen } from "../state.ts";
import { record, type Turn } from "../turn.ts";
import { grammar } from "./grammar.ts";
import { type Call, type Handler, notNow, whileOpen } from "./handler.ts";
import { parseComment } from "./parse.ts";

const MOST_TOPICS = 12;

/** One word that is a verb without its arguments, or a slip away from one, is not a feature request. */
function verbMeant(line: string): keyof typeof grammar | null {
  const word = line.toLowerCase();
  const verb = closest(word, Object.keys(grammar)) as keyof typeof grammar;
  return /^[a-z]{4,}$/.test(word) && distance(word, verb) <= (verb.length > 5 ? 2 : 1) ? verb : null;
}

function addToInterview(turn: Turn, { commentId, values }: Call): null {
  const comment = turn.facts.issue?.comments.find(({ id }) => id === commentId);
  if (!comment) return null;
  delete turn.state.replies[comment.id];
  takeReply(turn, comment, `${parseComment(comment.body).words}\n${values.text}`);
  return null;
}

export const start: Handler = (turn, call) => {
  const { line = "", text = "", mode } = call.values;
  const verb = verbMeant(line);
  if (verb) return { kind: "mistyped", verb };
  if (call.from) return { kind: "fix-or-ask" };
  if (/^--\w/.test(line)) return { kind: "unknown-mode" };
  if (turn.state.phase === "interview" && text) return addToInterview(turn, call);
  if (turn.state.phase !== "idle") return notNow("started-already");
  if (!turn.facts.issue?.open) return { kind: "issue-closed" };
  beginInterview(turn, modeSchema.catch("standard").parse(mode), text);
  return null;
};

export const skip: Handler = (turn) => {
  if (turn.state.phase !== "interview") return notNow("no-questions");
  turn.state.consult = "skip";
  return null;
};

function briefTopics({ facts }: Turn): string[] {
  const section = readBrief(facts.branch?.brief?.text ?? "").value?.sections.research ?? "";
  return section.split("\n").flatMap((line) => /^(?:[-*+]|\d+[.)]) +(?:\[.\] +)?(\S.*)/.exec(line)?.[1] ?? []);
}

function unresearched(turn: Turn): string[] {
  const done = turn.state.research.filter(({ status }) => status === "done").map(({ topic }) => topic);
  return [...new Set([...briefTopics(turn), ...turn.state.research.map(({ topic }) => topic)])].filter(
    (topic) => !done.includes(topic),
  );
}

export const research: Handler = whileOpen((turn, { values }) => {
  const { state } = turn;
  if (state.phase === "interview") return notNow("no-brief");
  const topics = values.text ? [clip(values.text, 1000)] : unresearched(turn).slice(0, MOST_TOPICS);
  if (topics.length === 0) return { kind: "no-topics" };
  for (const topic of topics) {
    const earlier = state.research.find((item) => item.topic === topic);
    if (earlier) earlier.status = "wanted";
    else state.research.push({ number: state.research.length + 1, topic, status: "wanted" });
  }
  return null;
});

export const plan: Handler = (turn, { values }) => {
  const { state, facts } = turn;
  if (state.phase === "idle" && facts.issue?.open) beginInterview(turn, values.quick ? "quick" : "standard", "");
  if (!isOpen(state.phase)) return notNow("not-open");
  if (state.locked) return notNow("plan-locked");
  const pending = unresearched(turn);
  if (pending.length > 0 && !state.said.includes("research pending")) {
    state.said.push("research pending");
    return { kind: "research-pending", topics: pending };
  }
  state.planRequest = { quick: values.quick !== undefined };
  if (state.parked.length === 0) state.problem = null;
  return null;
};

export const refine: Handler = whileOpen((turn, call) => {
  const text = call.values.text ?? "";
  if (text === "") return { kind: "needs-text", command: "refine" };
  if (turn.state.phase === "interview") return addToInterview(turn, call);
  turn.state.refinements.push(clip(text, 6000));
  record(turn, { kind: "decision", by: call.sender, text: `Asked to amend the brief: ${text}` });
  return null;
});
