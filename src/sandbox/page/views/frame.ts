import { isPull } from "../../records.ts";
import { FULL_NAME, type World } from "../../world.ts";
import { type Content, html } from "../html.ts";
import { ROOT } from "../paths.ts";
import { AGENT_VARIABLE, isScripted, MAINTAINER } from "../setting.ts";

export interface Page {
  title: string;
  tab?: "Issues" | "Pull requests" | "Runs" | "Code";
  main: Content;
  side?: Content;
}

const SCRIPTED_NOTICE =
  "The agent and its costs are scripted, and no model is called. Briefwright, git and the tests are real.";

export function frame(world: World, { title, tab, main, side }: Page): string {
  const open = world.issues.filter(({ state, isGone }) => state === "open" && !isGone);
  const tabs: [Page["tab"], string, number][] = [
    ["Issues", "/issues", open.filter((issue) => !isPull(issue)).length],
    ["Pull requests", "/pulls", open.filter(isPull).length],
    ["Runs", "/actions", world.runs.filter(({ status }) => status !== "completed").length],
    ["Code", "", 0],
  ];
  const links = tabs.map(
    ([name, path, count]) =>
      html`<a href="${ROOT}${path}" aria-current="${name === tab ? "page" : "false"}">${name}${count > 0 && html` <span class="count">${count}</span>`}</a>`,
  );
  return html`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · Briefwright sandbox</title>
  <link rel="icon" href="/icon.svg">
  <link rel="stylesheet" href="/style.css">
  <script type="module" src="/client.js"></script>
</head>
<body>
  <div id="live">
    <header class="top">
      <a class="brand" href="/"><img src="/icon.svg" alt="" width="22" height="22">Briefwright</a>
      <nav>${links}</nav>
      <span class="quiet">You are <b>${MAINTAINER}</b> of ${FULL_NAME}</span>
    </header>
    <p class="banner"><b>This is a sandbox</b>, a local stand-in for GitHub. ${isScripted(world) ? SCRIPTED_NOTICE : world.vars[AGENT_VARIABLE]}</p>
    <div class="columns"><main>${main}</main>${side && html`<aside>${side}</aside>`}</div>
  </div>
  <p id="alert" role="alert" hidden></p>
</body>
</html>`.markup;
}
