import { found } from "../../errors.ts";
import { type Annotation, type CheckRun, isPull } from "../../records.ts";
import type { World } from "../../world.ts";
import { withDrawableGraphs } from "../graph/drawable.ts";
import { type Html, html } from "../html.ts";
import { markdown } from "../markdown.ts";
import { filePath, ROOT } from "../paths.ts";
import type { Page } from "./frame.ts";
import { outcomeMark, rows, threadLink } from "./parts.ts";

export function checkRow({ id, name, conclusion, output }: CheckRun): Html {
  return html`${outcomeMark(conclusion)} <a href="${ROOT}/runs/${id}"><b>${name}</b></a> <span class="quiet clipped">${output.title}</span>`;
}

export function checkPage(world: World, id: string): Page {
  const { name, sha, conclusion, output, annotations, detailsUrl } = found(
    world.checkRuns.find((check) => check.id === Number(id)),
    `There is no check run ${id}.`,
  );
  const pulls = world.issues.filter((issue) => isPull(issue) && issue.head.sha === sha);
  const run = world.runs.find((candidate) => detailsUrl.startsWith(`${world.repoPage}/actions/runs/${candidate.id}`));
  const annotation = ({ path, start_line, message }: Annotation): Html =>
    html`<a href="${filePath(sha, path)}"><code>${path}:${start_line}</code></a> <span>${message}</span>`;
  const text = withDrawableGraphs(world, [output.summary, output.text].filter(Boolean).join("\n\n"), "check");
  const main = html`<h1>${outcomeMark(conclusion)} ${name}</h1>
    <p class="byline">A check of <a href="${ROOT}/commit/${sha}"><code>${sha.slice(0, 7)}</code></a>
      ${pulls.map((pull) => html`in ${threadLink(pull)}`)}
      ${run && html`by <a href="${ROOT}/actions/runs/${run.id}">${run.title}</a>`}</p>
    <div class="card">${markdown(text || "_No output._", world.url)}</div>
    ${annotations.length > 0 && html`<h2>Annotations</h2>${rows(annotations.map(annotation), "")}`}`;
  return { title: name, tab: "Pull requests", main };
}
