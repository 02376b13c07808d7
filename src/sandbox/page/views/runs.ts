import { found } from "../../errors.ts";
import type { JobRecord, Run, StepRecord } from "../../records.ts";
import type { World } from "../../world.ts";
import { type Html, html } from "../html.ts";
import { markdown } from "../markdown.ts";
import { ROOT } from "../paths.ts";
import type { Page } from "./frame.ts";
import { outcomeMark, plainText, rows, time } from "./parts.ts";

export function runLink({ id, title, conclusion }: Run): Html {
  return html`${outcomeMark(conclusion)} <a href="${ROOT}/actions/runs/${id}">${title}</a>`;
}

/** While the app takes the events, most of them start a run in which every job is skipped. */
export function didWork({ error, jobs }: Run): boolean {
  return error !== undefined || jobs.some(({ status, conclusion }) => status !== "queued" && conclusion !== "skipped");
}

export function runList(world: World): Page {
  const runs = world.runs.filter(didWork).toReversed();
  const row = (run: Run): Html =>
    html`${runLink(run)} <span class="end quiet">${run.event} ${time(run.createdAt)}</span>`;
  const main = html`<h1>Runs</h1>${rows(runs.map(row), "No runs yet. Planning starts the first.")}
    <p class="quiet">Runs in which every job was skipped are left out.</p>`;
  return { title: "Runs", tab: "Runs", main };
}

/** The runner would not show the lines with which a step turns workflow commands off and on. */
const COMMAND_SWITCH = /^::(?:stop-commands::[\da-f-]{36}|[\da-f-]{36}::)$\n?/gm;

function stepView({ name, conclusion, log }: StepRecord): Html {
  const heading = html`${outcomeMark(conclusion)} ${name}`;
  if (log.trim() === "") return html`<p class="step">${heading}</p>`;
  return html`<details class="step" open><summary>${heading}</summary>${plainText(log.replace(COMMAND_SWITCH, ""))}</details>`;
}

function jobView(world: World, { id, name, conclusion, permissions, steps }: JobRecord): Html {
  const writes = Object.keys(permissions).filter((scope) => permissions[scope] === "write");
  const token = writes.length > 0 ? `Its token can write ${writes.join(", ")}` : "Its token can only read";
  return html`<section id="job-${id}" class="card">
    <header>${outcomeMark(conclusion)} <b>${name}</b> <span class="end quiet">${token}</span></header>
    ${steps.filter((step) => step.conclusion !== "skipped").map(stepView)}
    ${steps.map(({ summary }) => summary && markdown(summary, world.url))}</section>`;
}

export function runPage(world: World, id: string): Page {
  const run = found(
    world.runs.find((candidate) => candidate.id === Number(id)),
    `There is no run ${id}.`,
  );
  const skipped = run.jobs.filter(({ conclusion }) => conclusion === "skipped");
  const main = html`<h1>${outcomeMark(run.conclusion)} ${run.title}</h1>
    <p class="byline">Started by ${run.startedBy.account.login} with <code>${run.event}</code> ${time(run.createdAt)}</p>
    ${run.error && plainText(run.error)}
    ${run.jobs.map((job) => !skipped.includes(job) && jobView(world, job))}
    ${skipped.length > 0 && html`<p class="quiet">Skipped jobs: ${skipped.map(({ name }) => name).join(", ")}.</p>`}`;
  return { title: run.title, tab: "Runs", main };
}
