import { issueOfBranch } from "../documents/paths.ts";
import { fingerprint } from "../engine/fingerprint.ts";
import { runTitle } from "../engine/names.ts";
import type { Wake } from "../engine/wake.ts";
import { UnreadableState } from "../host/host.ts";
import { reconcile } from "../host/reconcile.ts";
import { unreadableStateMessage } from "../views/problems.ts";
import { refusalAdvice } from "../views/refusals.ts";
import { MISPLACED_COMMAND } from "../views/replies.ts";
import { asRefusal } from "./errors.ts";
import { githubHost } from "./host.ts";
import { permissionOf } from "./observe/people.ts";
import { postComment } from "./perform/comments.ts";
import type { Connection, Session } from "./session.ts";
import { issuesToSweep } from "./sweep.ts";

type WakeOf<Kind extends Wake["kind"]> = Extract<Wake, { kind: Kind }>;

/** When the state itself cannot be read or written, the engine has no way to speak, so this does. */
async function reportOnIssue({ repository }: Connection, issue: number, error: unknown): Promise<void> {
  const refusal = asRefusal(error);
  const text =
    error instanceof UnreadableState
      ? unreadableStateMessage(error.message)
      : refusal && refusalAdvice("commit", refusal);
  if (text)
    await postComment(repository, issue, { id: fingerprint(text), body: text, resumed: true }).catch(() => undefined);
}

async function wakeIssue(connection: Connection, wake: WakeOf<"issue">): Promise<void> {
  const { issue, pressed = null, judgedRun = null, signs, sender } = wake;
  const session: Session = {
    ...connection,
    judgedRun,
    presser: pressed?.sender ?? null,
    wokenBy: signs?.remark?.key,
    signs: structuredClone(signs ?? {}),
    permissions: new Map(),
    listedRuns: null,
    startedRuns: [],
    finishedRuns: new Map(),
  };
  // Asked beside the first reading, which makes the answer to a command one round trip sooner.
  if (sender) permissionOf(session, sender).catch(() => undefined);
  try {
    const host = githubHost(session, issue);
    const first = wake.unlessDone ? await host.read(issue) : undefined;
    if (first && !first.state.runs.some(({ key }) => runTitle(key) === wake.unlessDone)) return;
    await reconcile(host, issue, pressed);
  } catch (error) {
    await reportOnIssue(connection, issue, error);
    throw error;
  }
}

/** The event of a comment does not say whose pull request it is on. */
async function wakeForPullComment(connection: Connection, { pull, comment }: WakeOf<"pull-comment">): Promise<void> {
  const { repository } = connection;
  const { head, base } = (await repository.octokit.rest.pulls.get({ ...repository.names, pull_number: pull })).data;
  const issue = head.repo?.full_name === base.repo.full_name ? issueOfBranch(head.ref) : null;
  if (issue !== null)
    return wakeIssue(connection, { kind: "issue", issue, signs: { remark: { pull, key: `comment ${comment}` } } });
  await postComment(repository, pull, { id: `reply-${comment}`, body: MISPLACED_COMMAND, resumed: true });
}

/** Catches what events missed. One feature's fault does not keep the others waiting. */
async function sweep(connection: Connection): Promise<void> {
  const errors: unknown[] = [];
  for (const issue of await issuesToSweep(connection.repository))
    await wakeIssue(connection, { kind: "issue", issue }).catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors[0];
}

/** The way in for every host. */
export function handleWake(connection: Connection, wake: Wake): Promise<void> {
  if (wake.kind === "sweep") return sweep(connection);
  return wake.kind === "issue" ? wakeIssue(connection, wake) : wakeForPullComment(connection, wake);
}
