import { documentPath, featureBranch } from "../../../documents/paths.ts";
import { PLAN_LABEL } from "../../../engine/labels.ts";
import { issueOfRun } from "../../../engine/names.ts";
import type { State } from "../../../engine/state.ts";
import { taskGraph } from "../../../views/graph.ts";
import { phaseNames } from "../../../views/status.ts";
import { sampleIssue } from "../../demo/sample.ts";
import { entryAt } from "../../git/commits.ts";
import { type Issue, isPull } from "../../records.ts";
import type { World } from "../../world.ts";
import { drawGraph } from "../graph/draw.ts";
import { type Content, type Html, html } from "../html.ts";
import { filePath, ROOT, threadPath } from "../paths.ts";
import { featureIssueOf, stateOf } from "../setting.ts";
import { type Offer, onPull, suggestionFor } from "../suggestions.ts";
import { actButton, stateBadge, threadLink } from "./parts.ts";
import { runLink } from "./runs.ts";

function section(title: string, items: Content[]): Html | false {
  const shown = items.filter(Boolean).map((item) => html`<li>${item}</li>`);
  return (
    shown.length > 0 && html`<section id="side-${title.split(" ")[0]}"><h2>${title}</h2><ul>${shown}</ul></section>`
  );
}

function offerButton(offer: Offer, shown: Issue): Html {
  if ("pull" in offer) return html`<a class="button" href="${ROOT}/pull/${offer.pull}">${offer.title}</a>`;
  if ("label" in offer) return actButton(shown, "label", html`<button>${offer.title}</button>`, { label: offer.label });
  return html`<button type="button" data-reply="${offer.reply}" title="Puts this in the comment box">${offer.title}</button>`;
}

function nextStep(state: State | null, issue: Issue, shown: Issue): Html {
  const suggestion = suggestionFor(state, issue.title === sampleIssue.title);
  const { text, offers } = shown === issue ? suggestion : onPull(suggestion, shown.number);
  return html`<section id="next" class="card next" aria-label="Next step">
    <h2>Next step <span class="end quiet">${phaseNames[state?.phase ?? "idle"]}</span></h2>
    <p>${text}</p><div class="offers">${offers.map((offer) => offerButton(offer, shown))}</div>
    ${shown !== issue && html`<p>Back to ${threadLink(issue)}</p>`}</section>`;
}

function documentLinks(world: World, { phase, feature }: State): Html | false {
  const ref = phase === "done" ? world.defaultBranch : featureBranch(feature);
  const commit = world.git.branch(ref);
  const links = (["brief", "plan", "decisions", "summary"] as const)
    .map((name) => ({ name, path: documentPath(feature, name) }))
    .filter(({ path }) => commit && entryAt(world.git, commit, path))
    .map(({ name, path }) => html`<a href="${filePath(ref, path)}">${name}.md</a>`);
  return links.length > 0 && html`${links}`;
}

/** The status comment has the same graph, but soon scrolls out of sight. */
function graphOf({ tasks }: State): Html | null {
  return drawGraph(taskGraph(tasks)?.split("\n").slice(1, -1).join("\n") ?? "", "down");
}

function labelEditor(world: World, issue: Issue): Content[] {
  const chips = issue.labels.map(({ name }) => {
    const chip = html`<span class="label">${name}<button aria-label="Remove the label ${name}">×</button></span>`;
    return actButton(issue, "unlabel", chip, { label: name });
  });
  const known = new Set([PLAN_LABEL, ...world.labels.map(({ name }) => name)]);
  const form = html`<form id="add-label" class="inline" method="post" action="${threadPath(issue)}">
    <input name="label" list="known-labels" aria-label="Label" placeholder="Label" autocomplete="off" required>
    <button name="act" value="label">Add</button>
    <datalist id="known-labels">${[...known].map((name) => html`<option value="${name}"></option>`)}</datalist></form>`;
  return [chips, form];
}

function closeButton(thread: Issue): Html | false {
  if (isPull(thread) && thread.merge) return false;
  const isOpen = thread.state === "open";
  const button = html`<button class="link">${isOpen ? "Close" : "Reopen"} #${thread.number}</button>`;
  return actButton(thread, isOpen ? "close" : "reopen", button);
}

export function sidebar(world: World, shown: Issue): Content {
  const issue = featureIssueOf(world, shown);
  const state = stateOf(world, issue);
  const pulls = world.issues.filter((other) => other !== issue && featureIssueOf(world, other) === issue);
  const running = world.runs.filter(
    ({ title, status }) => status !== "completed" && issueOfRun(title) === issue.number,
  );
  return [
    !isPull(issue) && (state !== null || issue.state === "open") && nextStep(state, issue, shown),
    state && [section("Tasks", [graphOf(state)]), section("Documents", [documentLinks(world, state)])],
    section(
      "Pull requests",
      pulls.map((pull) => [stateBadge(pull), threadLink(pull)]),
    ),
    section("Running", running.map(runLink)),
    section("Labels", labelEditor(world, shown)),
    closeButton(shown),
  ];
}
