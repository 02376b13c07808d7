import { prioritySchema } from "../../documents/brief.ts";
import { plain } from "../../text/escape.ts";
import { dollars } from "../../text/layout.ts";
import { clip } from "../../text/visible-text.ts";
import { partBody } from "../../views/pulls.ts";
import { addToBacklog } from "../backlog.ts";
import { reservedBy } from "../budget.ts";
import { priorityLabel } from "../labels.ts";
import type { Ledger } from "../ledger.ts";
import { cancelFeature, requeue } from "../lifecycle.ts";
import { emit, record } from "../turn.ts";
import { type Handler, notNow, whileOpen } from "./handler.ts";

export const budget: Handler = (turn, { sender, values }) => {
  const { state } = turn;
  const amount = Number(values.amount?.replace(",", "."));
  const committed = state.spentUsd + reservedBy(state);
  state.budgetUsd = amount;
  record(turn, { kind: "decision", by: sender, text: `Set the budget to ${dollars(amount)}.` });
  const note =
    amount <= committed ? ` ${dollars(committed)} is spent or reserved already, so nothing new will start.` : "";
  return `The budget for this feature is now ${dollars(amount)}.${note}`;
};

export const priority: Handler = (turn, { sender, values }) => {
  turn.state.priority = prioritySchema.parse(values.priority?.toLowerCase());
  record(turn, { kind: "decision", by: sender, text: `Set the priority to ${turn.state.priority}.` });
  return `The priority is now ${turn.state.priority}.`;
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
  if (circular !== undefined)
    return `That would be a cycle: #${circular} already waits for this issue, so neither could start.`;
  state.after = issues.length === 0 ? [] : [...new Set([...state.after, ...issues])].slice(0, 20);
  if (issues.length === 0) return "This no longer waits for any other issue.";
  requeue(state);
  record(turn, { kind: "decision", by: sender, text: `Made this wait for issues ${state.after.join(", ")}.` });
  const names = state.after.map((issue) => `#${issue}`).join(", ");
  return `Tasks start only once these are done or closed: ${names}. \`/brief after none\` lifts that.`;
});

export const todo: Handler = (turn, { sender, values }) => {
  if (!values.text) return "Say what to keep for later, as in `/brief todo support several discounts`.";
  addToBacklog(turn, clip(values.text, 6000), sender);
  return null;
};

export const split: Handler = whileOpen((turn, { sender }) => {
  const { state } = turn;
  if (state.locked) return notNow(turn, "An approved plan cannot be split.");
  if (state.parts.length < 2)
    return notNow(turn, "No split is on offer: the planner proposes one when a feature is too large for one plan.");
  for (const { title, body } of state.parts.splice(0)) {
    const labels = [priorityLabel(state.priority)];
    emit(turn, { type: "create-issue", title: plain(title), body: partBody(body, state.issue), labels, isPart: true });
  }
  cancelFeature(turn, sender, "it was split into sub-issues; comment `/brief` on each to start it");
  return null;
});
