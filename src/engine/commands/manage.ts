import { prioritySchema } from "../../documents/brief.ts";
import { plain } from "../../text/escape.ts";
import { dollars } from "../../text/layout.ts";
import { clip } from "../../text/visible-text.ts";
import { addToBacklog } from "../backlog.ts";
import { reservedBy } from "../budget.ts";
import { priorityLabel } from "../labels.ts";
import type { Ledger } from "../ledger.ts";
import { cancelFeature } from "../lifecycle.ts";
import type { State } from "../state.ts";
import { moveFeature } from "../transitions.ts";
import { emit, record } from "../turn.ts";
import { type Handler, notNow, whileOpen } from "./handler.ts";

export const budget: Handler = (turn, { sender, values }) => {
  const { state } = turn;
  const amount = Number(values.amount?.replace(",", "."));
  const committed = state.spentUsd + reservedBy(state);
  state.budgetUsd = amount;
  record(turn, { kind: "decision", by: sender, text: `Set the budget to ${dollars(amount)}.` });
  return { kind: "budget-set", amountUsd: amount, committedUsd: committed };
};

export const priority: Handler = (turn, { sender, values }) => {
  turn.state.priority = prioritySchema.parse(values.priority?.toLowerCase());
  record(turn, { kind: "decision", by: sender, text: `Set the priority to ${turn.state.priority}.` });
  return { kind: "priority-set" };
};

function waitsFor(ledger: Ledger, from: number, target: number): boolean {
  const reached = new Set([from]);
  for (const issue of reached) {
    for (const next of ledger.features.find((entry) => entry.issue === issue)?.after ?? []) reached.add(next);
  }
  return reached.has(target);
}

export const after: Handler = whileOpen((turn, { sender, values }) => {
  const { state, facts } = turn;
  const issues = (values.issues?.match(/\d+/g) ?? []).map(Number);
  const circular = issues.find((issue) => waitsFor(facts.ledger, issue, state.issue));
  if (circular !== undefined) return { kind: "cycle", issue: circular };
  state.after = issues.length === 0 ? [] : [...new Set([...state.after, ...issues])].slice(0, 20);
  if (issues.length === 0) return { kind: "waits-for" };
  moveFeature(state, "requeue");
  record(turn, { kind: "decision", by: sender, text: `Made this wait for issues ${state.after.join(", ")}.` });
  return { kind: "waits-for" };
});

/** Of the list of put-off work: `all`, or its numbers. */
function chosenOf(deferred: State["deferred"], text: string): State["deferred"] {
  if (/^all\.?$/i.test(text)) return deferred;
  const numbers = /^[\d\s,]+$/.test(text) ? (text.match(/\d+/g) ?? []).map(Number) : [];
  return deferred.filter((_item, index) => numbers.includes(index + 1));
}

export const todo: Handler = (turn, { sender, values }) => {
  if (!values.text) return { kind: "needs-text", command: "todo" };
  const chosen = chosenOf(turn.state.deferred, values.text);
  if (chosen.length === 0) addToBacklog(turn, clip(values.text, 6000), sender);
  for (const { text, by } of chosen) addToBacklog(turn, text, by);
  turn.state.deferred = turn.state.deferred.filter((item) => !chosen.includes(item));
  return null;
};

export const split: Handler = whileOpen((turn, { sender }) => {
  const { state } = turn;
  if (state.locked) return notNow("split-too-late");
  if (state.parts.length < 2) return notNow("no-split");
  for (const { title, body } of state.parts.splice(0)) {
    const labels = [priorityLabel(state.priority)];
    emit(turn, {
      type: "create-issue",
      title: plain(title),
      body: { kind: "part-issue", text: body },
      labels,
      isPart: true,
    });
  }
  cancelFeature(turn, sender, { kind: "split" });
  return null;
});
