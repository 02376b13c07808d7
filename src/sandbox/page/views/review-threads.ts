import { currentLine } from "../../activity/hunks.ts";
import { threadNodeId } from "../../graphql/reviews.ts";
import type { Pull, ReviewThread } from "../../records.ts";
import type { World } from "../../world.ts";
import { type Html, html } from "../html.ts";
import { markdown } from "../markdown.ts";
import { threadPath } from "../paths.ts";
import { diffLines } from "./diff.ts";
import { actButton, hiddenFields, reactionMarks, time } from "./parts.ts";

const SHOWN_HUNK_LINES = 4;

/** The form under a file's diff. The button beside a line fills in its number. */
export function lineCommentForm(pull: Pull, path: string): Html {
  return html`<details class="line-comment"><summary>Comment on a line</summary>
    <form method="post" action="${threadPath(pull)}">${hiddenFields({ act: "line-comment", path, sha: pull.head.sha })}
      <label>Line <input name="line" type="number" min="1" required></label>
      <textarea name="body" aria-label="Remark on the line" rows="2" required></textarea>
      <div class="buttons"><button class="primary">Add line comment</button></div>
    </form></details>`;
}

export function reviewThreadCard(world: World, pull: Pull, thread: ReviewThread): Html {
  const { id, path, hunk, comments, resolvedBy } = thread;
  const line = currentLine(world, pull, thread);
  const resolve = actButton(pull, "resolve", html`<button>Resolve</button>`, { thread: threadNodeId(thread) });
  const remarks = comments.map(
    (comment) => html`<div id="discussion_r${comment.id}" class="remark">
      <p class="place"><b>${comment.author.login}</b> ${time(comment.createdAt)} ${reactionMarks(comment)}</p>
      ${markdown(comment.body, world.url)}</div>`,
  );
  return html`<article id="thread-${id}" class="card post review-thread">
    <header><code>${path}:${line ?? thread.line}</code> ${line === null && html`<span class="label">outdated</span>`}
      <div class="end">${resolvedBy ? html`<span class="quiet">Resolved by ${resolvedBy.login}</span>` : resolve}</div></header>
    ${diffLines(hunk.split("\n").slice(-SHOWN_HUNK_LINES).join("\n"))}${remarks}
    <form id="reply-${id}" class="inline" method="post" action="${threadPath(pull)}">
      ${hiddenFields({ act: "reply", comment: String(comments[0]?.id) })}
      <input name="body" aria-label="Reply" placeholder="Reply" required><button class="primary">Reply</button>
    </form></article>`;
}
