import { PLAN_LABEL } from "../engine/labels.ts";
import { marker } from "../engine/names.ts";
import { initialState, type State } from "../engine/state.ts";
import type { Host, Reading } from "../host/host.ts";
import { githubWords } from "../views/github-words.ts";
import { guardingWrites } from "./client.ts";
import { unless } from "./errors.ts";
import { readPastLag } from "./lag.ts";
import { readBase } from "./observe/base.ts";
import { observe } from "./observe/observe.ts";
import { recognizeDispatches } from "./observe/runs.ts";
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
  const reply = await readPastLag(
    () => unless([404], repository.octokit.rest.issues.getComment({ ...repository.names, comment_id: id })),
    Boolean,
  );
  return reply && (reply.data.body ?? "");
}

function shows({ revision = 0, comment = 0, hasPlanLabel }: Session["signs"], { stored, issue }: Snapshot): boolean {
  if ((stored.state?.revision ?? 0) < revision) return false;
  if (!issue) return true;
  const isLabelled = issue.timelineItems.some(({ label }) => label.name.toLowerCase() === PLAN_LABEL);
  return (issue.comments.nodes.at(-1)?.fullDatabaseId ?? 0) >= comment && (isLabelled || !hasPlanLabel);
}

async function read(session: Session, issue: number): Promise<Reading> {
  const { repository } = session;
  const snapshot = await readPastLag(
    () => readSnapshot(repository, issue),
    (found) => shows(session.signs, found),
  );
  // What has still not appeared was deleted.
  Object.assign(session.signs, { comment: 0, hasPlanLabel: false, revision: snapshot.stored.state?.revision });
  const { stored, config, trusted, conventions } = snapshot;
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
    async save(state, ledger) {
      const isSaved = await writeStored(repository, stored, state, ledger);
      if (isSaved) session.signs.revision = state.revision;
      return isSaved;
    },
    perform(effect, state, keepLease) {
      if (effect.type === "dispatch") session.listedRuns = null;
      const context = {
        ...session,
        state,
        config,
        trusted,
        conventions,
        readBase: () => readBase(repository, state, snapshot),
      };
      return guardingWrites(keepLease, () => perform(context, effect));
    },
    recognize: (state) => recognizeDispatches(session, state, trusted.branch),
    wordsFor: (state) => githubWords(snapshot.url, state, session.usesWorkflowToken),
    showStatus,
  };
}

/** What the session knows is about `woken`. Features that waited for it start afresh. */
export function githubHost(session: Session, woken: number): Host {
  const sessions = new Map([[woken, session]]);
  return {
    read(issue) {
      const own = sessions.get(issue) ?? { ...session, signs: {}, wokenBy: undefined, listedRuns: null };
      sessions.set(issue, own);
      return read(own, issue);
    },
  };
}
