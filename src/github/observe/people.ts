import { parseComment } from "../../engine/commands/parse.ts";
import type { Comment, IssueFacts } from "../../engine/facts.ts";
import { THREAD_LENGTH } from "../../engine/senders.ts";
import type { State } from "../../engine/state.ts";
import type { Repository } from "../client.ts";
import { unless } from "../errors.ts";
import type { Session } from "../session.ts";

/** Whether someone may write, or null when GitHub does not know them. `author_association` is no permission. */
async function askPermission({ octokit, names }: Repository, username: string): Promise<boolean | null> {
  const reply = await unless([404], octokit.rest.repos.getCollaboratorPermissionLevel({ ...names, username }));
  return reply && ["admin", "maintain", "write"].includes(reply.data.permission);
}

export function permissionOf({ repository, permissions }: Session, login: string): Promise<boolean | null> {
  const answer = permissions.get(login) ?? askPermission(repository, login);
  permissions.set(login, answer);
  return answer;
}

/** The comments that the engine may act on or show to a model. Only their authors are worth a request. */
export function commentsThatMatter(state: State, issue: IssueFacts): { commands: Comment[]; words: Comment[] } {
  const fresh = issue.comments.filter(({ id, author }) => id > state.cursor.comment && author !== null);
  const commands = fresh.filter(({ body }) => parseComment(body).invocations.length > 0);
  if (state.phase === "interview") {
    return { commands, words: [...issue.comments.filter(({ id }) => String(id) in state.replies), ...fresh] };
  }
  if (state.phase !== "idle" && state.phase !== "done") return { commands, words: fresh };
  const [first] = commands;
  const mayStart = state.phase === "idle" && (first !== undefined || issue.planLabel !== null);
  const start = first ? issue.comments.indexOf(first) : issue.comments.length;
  return { commands, words: mayStart ? issue.comments.slice(Math.max(0, start - THREAD_LENGTH)) : [] };
}

export function peopleThatMatter(state: State, issue: IssueFacts | null): string[] {
  const { commands = [], words = [] } = issue ? commentsThatMatter(state, issue) : {};
  return [
    ...commands.map(({ author }) => author),
    // The author may always speak, but a correction starts a paid run only with write access.
    ...words
      .flatMap(({ author, editor }) => [author, editor])
      .filter((login) => login !== issue?.author || state.phase === "approval"),
    issue?.planLabel && issue.planLabel.id !== state.cursor.label ? issue.planLabel.sender : null,
  ].filter((login) => login !== null);
}
