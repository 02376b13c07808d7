import { found } from "../../errors.ts";
import { type Account, type Comment, type Issue, isPull, type Pull, type Review } from "../../records.ts";
import type { World } from "../../world.ts";
import { withDrawableGraphs } from "../graph/drawable.ts";
import { type Content, type Html, html } from "../html.ts";
import { markdown } from "../markdown.ts";
import { threadPath } from "../paths.ts";
import type { Page } from "./frame.ts";
import { reactionMarks, stateBadge, time } from "./parts.ts";
import { branchLine, pullSections } from "./pull.ts";
import { reviewThreadCard } from "./review-threads.ts";
import { sidebar } from "./sidebar.ts";

function post(id: string, { login, type }: Account, note: Content, body: Content): Html {
  return html`<article id="${id}" class="card post ${type === "Bot" && "bot"}">
    <header><b>${login}</b> ${note}</header>${body}</article>`;
}

function commentPost(world: World, comment: Comment): Html {
  const { id, author, body, createdAt, edit } = comment;
  const marks = reactionMarks(comment);
  const note = html`${time(createdAt)} ${edit && html`<span class="quiet">edited</span>`}<span class="end">${marks}</span>`;
  return post(`issuecomment-${id}`, author, note, markdown(withDrawableGraphs(world, body, "comment"), world.url));
}

function reviewPost(world: World, { id, author, body, state, createdAt }: Review): Html {
  const note = html`${state.toLowerCase().replace("_", " ")} ${time(createdAt)}`;
  return post(`pullrequestreview-${id}`, author, note, body && markdown(body, world.url));
}

function reviewEntries(world: World, pull: Pull): { id: number; view: Html }[] {
  // The review that GitHub makes for a lone line comment says nothing of its own.
  const spoken = pull.reviews.filter(({ state, body }) => body || state !== "COMMENTED");
  return [
    ...spoken.map((review) => ({ id: review.id, view: reviewPost(world, review) })),
    ...pull.threads.map((thread) => ({ id: thread.comments[0]?.id ?? 0, view: reviewThreadCard(world, pull, thread) })),
  ];
}

function timeline(world: World, issue: Issue): Html[] {
  const entries = [
    ...issue.comments.map((comment) => ({ id: comment.id, view: commentPost(world, comment) })),
    ...(isPull(issue) ? reviewEntries(world, issue) : []),
    // The bot's labels are bookkeeping, and the sidebar has them.
    ...issue.labelEvents
      .filter(({ actor }) => actor.type === "User")
      .map(({ id, actor, label }) => ({
        id,
        view: html`<p id="event-${id}" class="event"><b>${actor.login}</b> added <span class="label">${label.name}</span></p>`,
      })),
  ];
  return entries.sort((first, second) => first.id - second.id).map(({ view }) => view);
}

function composer(issue: Issue): Html {
  const canReview = isPull(issue) && issue.state === "open";
  return html`<form id="composer" class="composer" method="post" action="${threadPath(issue)}">
    <textarea name="body" aria-label="Comment" placeholder="Write a comment. /brief help lists the commands." rows="3" required></textarea>
    <div class="buttons"><button class="primary" name="act" value="comment">Comment</button>
      ${canReview && html`<button name="act" value="request-changes">Request changes</button>`}</div>
  </form>`;
}

/** An issue or a pull request. */
export function threadPage(world: World, number: string): Page {
  const stored = world.issues[Number(number) - 1];
  const issue = found(stored?.isGone ? null : stored, `There is no issue or pull request #${number}.`);
  const main = html`<h1>${issue.title} <span class="quiet">#${issue.number}</span></h1>
    <p class="byline">${stateBadge(issue)} ${isPull(issue) ? branchLine(issue) : `Opened by ${issue.author.login}`}</p>
    ${post("description", issue.author, time(issue.createdAt), markdown(issue.body || "_No description._", world.url))}
    ${isPull(issue) && pullSections(world, issue)}${timeline(world, issue)}${composer(issue)}`;
  return { title: issue.title, tab: isPull(issue) ? "Pull requests" : "Issues", main, side: sidebar(world, issue) };
}
