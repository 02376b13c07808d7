import { PLAN_LABEL } from "../engine/labels.ts";
import { initialState } from "../engine/state.ts";
import type { Host, Reading } from "../host/host.ts";
import { githubWords } from "../views/github-words.ts";
import { type Bundle, sendAlone } from "./bundle.ts";
import { guardingWrites } from "./client.ts";
import { unless } from "./errors.ts";
import { readPastLag } from "./lag.ts";
import { readBase } from "./observe/base.ts";
import { branchFields } from "./observe/branches.ts";
import { observe } from "./observe/observe.ts";
import { noteDispatches, recognizeDispatches } from "./observe/runs.ts";
import { canBundleReaction, stageReaction } from "./perform/comments.ts";
import { performNext } from "./perform/perform.ts";
import type { Session } from "./session.ts";
import { readSnapshot, type Snapshot } from "./snapshot.ts";
import { readStatusComment, type StatusComment, stageStatus } from "./status-comment.ts";
import { writeStored } from "./store.ts";

function shows({ revision = 0, comment = 0, hasPlanLabel }: Session["signs"], { stored, issue }: Snapshot): boolean {
  if ((stored.state?.revision ?? 0) < revision) return false;
  if (!issue) return true;
  const isLabelled = issue.timelineItems.some(({ label }) => label.name.toLowerCase() === PLAN_LABEL);
  return (issue.comments.nodes.at(-1)?.fullDatabaseId ?? 0) >= comment && (isLabelled || !hasPlanLabel);
}

function hasSucceeded(reply: () => unknown): boolean {
  try {
    reply();
    return true;
  } catch {
    return false;
  }
}

async function read(session: Session, issue: number): Promise<Reading> {
  const { repository, expected, signs } = session;
  const snapshot = await readPastLag(
    () => readSnapshot(repository, issue, expected && branchFields(expected.state, expected.outcomes, signs)),
    (found) => shows(signs, found),
  );
  // What has still not appeared was deleted.
  Object.assign(signs, { comment: 0, hasPlanLabel: false, revision: snapshot.stored.state?.revision });
  const { stored, config, trusted, conventions, ids } = snapshot;
  let shown: StatusComment | null = null;
  /** Writes that went along with the state: the status comment's, and reactions by their effect's id. */
  const sentAlong: { status?: (() => unknown) | null; reactions: Map<string, () => unknown> } = {
    reactions: new Map(),
  };

  return {
    state: stored.state ?? initialState(issue, snapshot.issue?.title ?? ""),
    ledger: stored.ledger,
    async observe(state, outcomes) {
      const number = state.statusComment;
      shown = number === null ? null : await readStatusComment(session, snapshot, number);
      const statusCommentLost = number !== null && shown === null && snapshot.issue !== null;
      return { ...(await observe(session, snapshot, state, outcomes)), statusCommentLost };
    },
    async save(state, ledger, text) {
      const alongside = (bundle: Bundle): void => {
        for (const effect of state.outbox)
          if (effect.type === "react" && canBundleReaction(ids, effect))
            sentAlong.reactions.set(effect.id, stageReaction({ ids }, effect, bundle));
        if (shown && text) sentAlong.status = stageStatus(session, { shown, state, text }, bundle);
      };
      const isSaved = await writeStored(repository, stored, { state, ledger, alongside });
      if (sentAlong.status) session.isStatusWrong = !isSaved;
      if (!isSaved) return false;
      signs.revision = state.revision;
      session.expected = { state, outcomes: [] };
      return true;
    },
    async perform(effects, state, keepLease) {
      const context = {
        ...session,
        state,
        config,
        trusted,
        conventions,
        ids,
        readBase: () => readBase(repository, state, snapshot),
      };
      const reacted = effects.filter(({ id }) => {
        const reply = sentAlong.reactions.get(id);
        return reply && hasSucceeded(reply);
      });
      if (reacted.length > 0) return reacted.map((effect) => ({ effect, result: undefined }));
      const outcomes = await guardingWrites(keepLease, () => performNext(context, effects));
      noteDispatches(session, outcomes);
      session.expected?.outcomes.push(...outcomes);
      return outcomes;
    },
    recognize: (state) => recognizeDispatches(session, state, trusted.branch),
    wordsFor: (state) => githubWords(snapshot.url, state, session.usesWorkflowToken),
    async showStatus(state, text) {
      if (!shown || (sentAlong.status && hasSucceeded(sentAlong.status))) return;
      const status = { shown, state, text };
      // A locked issue refuses it.
      await unless(
        [403, 404, 422],
        sendAlone(repository, (bundle) => stageStatus(session, status, bundle) ?? (() => undefined)),
      );
    },
  };
}

/** What the session knows is about `woken`. Features that waited for it start afresh. */
export function githubHost(session: Session, woken: number): Host {
  const sessions = new Map([[woken, session]]);
  return {
    read(issue) {
      const own = sessions.get(issue) ?? {
        ...session,
        signs: {},
        wokenBy: undefined,
        listedRuns: null,
        startedRuns: [],
        expected: undefined,
      };
      sessions.set(issue, own);
      return read(own, issue);
    },
  };
}
