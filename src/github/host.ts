import { marker } from "../engine/names.ts";
import { initialState, type State } from "../engine/state.ts";
import type { Host, Reading } from "../host/host.ts";
import { unless } from "./errors.ts";
import { observe } from "./observe/observe.ts";
import { commentBody } from "./perform/comments.ts";
import { perform } from "./perform/table.ts";
import type { Session } from "./session.ts";
import { readSnapshot, type Snapshot } from "./snapshot.ts";
import { writeStored } from "./store.ts";

const STATUS_MARKER = /^<!-- briefwright:status (\d+) -->/;

/** Null when the comment is gone. It is usually among those already fetched. */
async function readStatusComment({ repository }: Session, snapshot: Snapshot, id: number): Promise<string | null> {
  const fetched = snapshot.issue?.comments.nodes.find(({ fullDatabaseId }) => fullDatabaseId === id);
  if (fetched || !snapshot.issue) return fetched?.body ?? null;
  const reply = await unless([404], repository.octokit.rest.issues.getComment({ ...repository.names, comment_id: id }));
  return reply && (reply.data.body ?? "");
}

async function read(session: Session, issue: number): Promise<Reading> {
  const { repository } = session;
  const snapshot = await readSnapshot(repository, issue);
  const { stored } = snapshot;
  let shownStatus: string | null = null;

  async function showStatus(state: State, text: string): Promise<void> {
    if (state.statusComment === null || !snapshot.issue) return;
    const body = commentBody(marker(`status ${state.revision}`), text);
    const isOvertaken = Number(STATUS_MARKER.exec(shownStatus ?? "")?.[1]) > state.revision;
    const content = (comment: string): string => comment.slice(comment.indexOf("\n"));
    if (isOvertaken || content(shownStatus ?? "") === content(body)) return;
    await unless(
      [403, 404],
      repository.octokit.rest.issues.updateComment({ ...repository.names, comment_id: state.statusComment, body }),
    );
  }

  return {
    state: stored.state ?? initialState(issue, snapshot.issue?.title ?? ""),
    ledger: stored.ledger,
    async observe(state, outcomes) {
      const id = state.statusComment;
      shownStatus = id === null ? null : await readStatusComment(session, snapshot, id);
      const statusCommentLost = id !== null && shownStatus === null && snapshot.issue !== null;
      return { ...(await observe(session, snapshot, state, outcomes)), statusCommentLost };
    },
    save: (state, ledger) => writeStored(repository, stored, state, ledger),
    perform: (effect, state) =>
      perform({ ...session, ...snapshot.repository, repository, state, config: snapshot.config }, effect),
    showStatus,
  };
}

export function githubHost(session: Session): Host {
  return { read: (issue) => read(session, issue) };
}
