import { agentChoices } from "../../../catalog/agents.ts";
import { type Issue, isPull } from "../../records.ts";
import type { World } from "../../world.ts";
import { type Html, html } from "../html.ts";
import { ROOT } from "../paths.ts";
import { isScripted } from "../setting.ts";
import type { Page } from "./frame.ts";
import { rows, stateBadge, threadLink, time } from "./parts.ts";

function threadRows(issues: Issue[], whenEmpty: string): Html {
  const row = (issue: Issue): Html =>
    html`${stateBadge(issue)} ${threadLink(issue)} ${issue.labels.map(({ name }) => html`<span class="label">${name}</span>`)}
      <span class="end quiet">${issue.author.login} ${time(issue.createdAt)}</span>`;
  return rows(issues.toReversed().map(row), whenEmpty);
}

export function issueList(world: World): Page {
  const issues = world.issues.filter((issue) => !isPull(issue) && !issue.isGone);
  const main = html`<div class="heading"><h1>Issues</h1><a class="button primary end" href="${ROOT}/issues/new">New issue</a></div>
    ${threadRows(issues, "No issues yet. Open one that describes a change, then comment /brief on it.")}`;
  return { title: "Issues", tab: "Issues", main };
}

export function pullList(world: World): Page {
  const list = threadRows(world.issues.filter(isPull), "No pull requests yet. The first opens with a plan.");
  return { title: "Pull requests", tab: "Pull requests", main: html`<h1>Pull requests</h1>${list}` };
}

export function newIssuePage(world: World): Page {
  const limit = html`<p class="quiet">The interview and the brief work on any issue. The scripted agent can plan and build
    only the sample's feature: for others, start the sandbox with <code>--agent</code> and ${agentChoices()}.</p>`;
  const main = html`<h1>New issue</h1>
    <form id="new-issue" class="composer" method="post" action="${ROOT}/issues/new">
      <input name="title" aria-label="Title" placeholder="Title" required autofocus>
      <textarea name="body" aria-label="Description" placeholder="What should change?" rows="10"></textarea>
      <div class="buttons"><button class="primary" name="act" value="open">Open the issue</button></div>
    </form>${isScripted(world) && limit}`;
  return { title: "New issue", tab: "Issues", main };
}
