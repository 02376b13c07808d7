import { marker } from "../engine/names.ts";
import type { State } from "../engine/state.ts";
import type { Bundle } from "./bundle.ts";
import { unless } from "./errors.ts";
import { readPastLag } from "./lag.ts";
import { commentBody } from "./perform/comments.ts";
import type { Session } from "./session.ts";
import type { Snapshot } from "./snapshot.ts";

const STATUS_MARKER = /^<!-- briefwright:status (\d+) -->/;

export interface StatusComment {
  /** GraphQL's. */
  id: string;
  body: string;
}

/** Null when the comment is gone. It is usually among those already fetched. */
export async function readStatusComment(
  { repository }: Session,
  snapshot: Snapshot,
  number: number,
): Promise<StatusComment | null> {
  const fetched = snapshot.issue?.comments.nodes.find(({ fullDatabaseId }) => fullDatabaseId === number);
  if (fetched || !snapshot.issue) return fetched ?? null;
  const reply = await readPastLag(
    () => unless([404], repository.octokit.rest.issues.getComment({ ...repository.names, comment_id: number })),
    Boolean,
  );
  return reply && { id: reply.data.node_id, body: reply.data.body ?? "" };
}

/** Null when the comment says that already, or speaks for a later state. */
export function stageStatus(
  { isStatusWrong }: Session,
  { shown, state, text }: { shown: StatusComment; state: State; text: string },
  bundle: Bundle,
): (() => unknown) | null {
  const body = commentBody(marker(`status ${state.revision}`), text);
  const isOvertaken = Number(STATUS_MARKER.exec(shown.body)?.[1]) > state.revision;
  const content = (comment: string): string => comment.slice(comment.indexOf("\n"));
  if (isOvertaken || (content(shown.body) === content(body) && !isStatusWrong)) return null;
  return bundle.add("updateIssueComment", { id: shown.id, body });
}
