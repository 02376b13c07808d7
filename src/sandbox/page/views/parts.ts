import { stripVTControlCharacters } from "node:util";
import { type Comment, type Issue, isPull } from "../../records.ts";
import type { Act } from "../acts.ts";
import { type Content, type Html, html } from "../html.ts";
import { threadPath } from "../paths.ts";

const MOST_CHARACTERS = 200_000;
const MARKS: Record<string, string> = { success: "✓", skipped: "–", neutral: "–", cancelled: "–", pending: "" };
const REACTIONS: Record<string, string> = { "+1": "👍", "-1": "👎", eyes: "👀", rocket: "🚀", confused: "😕" };

/** Of a check, run, job or step. Null is still going. */
export function outcomeMark(conclusion: string | null): Html {
  const name = conclusion ?? "pending";
  return html`<span class="mark ${name in MARKS ? name : "failure"}" role="img" aria-label="${name}" title="${name}">${MARKS[name] ?? "✕"}</span>`;
}

function shownState(issue: Issue): string {
  if (!isPull(issue)) return issue.state;
  if (issue.merge) return "merged";
  return issue.state === "open" && issue.draft ? "draft" : issue.state;
}

export function stateBadge(issue: Issue): Html {
  const state = shownState(issue);
  return html`<span class="badge ${state}">${state}</span>`;
}

export function threadLink(issue: Issue): Html {
  return html`<a href="${threadPath(issue)}">${issue.title} <span class="quiet">#${issue.number}</span></a>`;
}

/** The client script rewrites the text in the reader's time zone. */
export function time(at: string): Html {
  return html`<time class="quiet" datetime="${at}">${at.slice(11, 16)} UTC</time>`;
}

export function reactionMarks({ reactions }: Comment): Html[] {
  return reactions.map(
    ({ content, user }) => html`<span title="${user.login}">${REACTIONS[content] ?? content}</span>`,
  );
}

export function rows(items: Content[], whenEmpty: string): Html {
  if (items.length === 0) return html`<p class="card empty">${whenEmpty}</p>`;
  return html`<ul class="card rows">${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

export function cutIfTooLong(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}\n[The rest is too long to show.]` : text;
}

export function plainText(text: string): Html {
  return html`<pre><code>${stripVTControlCharacters(cutIfTooLong(text))}</code></pre>`;
}

export function hiddenFields(fields: Record<string, string>): Html[] {
  return Object.entries(fields).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`);
}

/** A form that is only a button. Its id tells a live update which form is which. */
export function actButton(issue: Issue, act: Act, button: Html, fields: Record<string, string> = {}): Html {
  const id = [act, ...Object.values(fields)].join("-");
  return html`<form id="${id}" method="post" action="${threadPath(issue)}">${hiddenFields({ act, ...fields })}${button}</form>`;
}
