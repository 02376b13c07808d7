import { latestCheckRuns, latestStatuses } from "../../activity/checks.ts";
import { branchDiff } from "../../git/diff.ts";
import { isMergeable } from "../../json/pulls.ts";
import type { Pull } from "../../records.ts";
import type { World } from "../../world.ts";
import { type Html, html } from "../html.ts";
import { filePath, ROOT } from "../paths.ts";
import { checkRow } from "./checks.ts";
import { changedFiles } from "./diff.ts";
import { actButton, outcomeMark, rows } from "./parts.ts";
import { lineCommentForm } from "./review-threads.ts";

export function branchLine({ head, base }: Pull): Html {
  const [from, into] = [head, base].map(({ ref }) => html`<a href="${filePath(ref)}"><code>${ref}</code></a>`);
  return html`${from} into ${into}`;
}

function mergeRow(world: World, pull: Pull): Html {
  const { merge, head, base } = pull;
  if (merge)
    return html`<span>Merged by <b>${merge.by.login}</b> as <a href="${ROOT}/commit/${merge.sha}"><code>${merge.sha.slice(0, 7)}</code></a>.</span>`;
  if (pull.state === "closed") return html`Closed without merging.`;
  const whyNot = pull.draft
    ? "A draft cannot be merged."
    : !isMergeable(world, pull) && `It conflicts with ${base.ref}.`;
  const button = html`<button class="primary"${whyNot && html` disabled`}>Merge pull request</button>`;
  // With the commit that is shown, so that a later push is not merged unseen.
  return html`${actButton(pull, "merge", button, { sha: head.sha })} <span class="quiet">${whyNot || "It has no conflicts."}</span>`;
}

/** What a pull request has that an issue lacks. */
export function pullSections(world: World, pull: Pull): Html {
  const { head, base } = pull;
  const checks = latestCheckRuns(world, head.sha).filter(({ conclusion }) => conclusion !== "skipped");
  const statuses = latestStatuses(world, head.sha).map(
    ({ state, context, description }) =>
      html`${outcomeMark(state)} <b>${context}</b> <span class="quiet">${description}</span>`,
  );
  return html`<section id="checks"><h2>Checks</h2>${rows([...checks.map(checkRow), ...statuses, mergeRow(world, pull)], "")}</section>
    ${changedFiles(branchDiff(world.git, base.sha, head.sha), head.sha, (path) => lineCommentForm(pull, path))}`;
}
