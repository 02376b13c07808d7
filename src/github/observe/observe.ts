import type { Outcome } from "../../engine/effects.ts";
import type { IssueFacts } from "../../engine/facts.ts";
import type { State } from "../../engine/state.ts";
import { observeBrief } from "../../host/brief-facts.ts";
import type { Observed } from "../../host/host.ts";
import { readerOf } from "../files.ts";
import type { Session } from "../session.ts";
import type { Snapshot } from "../snapshot.ts";
import { readBase } from "./base.ts";
import { observeBranches } from "./branches.ts";
import { toIssueFacts } from "./issue.ts";
import { commentsThatMatter, peopleThatMatter, permissionOf } from "./people.ts";
import { detailPull } from "./pull-details.ts";
import { observeRuns } from "./runs.ts";

async function whoCanWrite(session: Session, logins: string[]): Promise<Map<string, boolean>> {
  const known = new Map<string, boolean>();
  for (const login of logins) {
    const may = await permissionOf(session, login);
    if (may !== null) known.set(login, may);
  }
  return known;
}

/** A secret pasted into a comment must not travel on into the state, the documents or a prompt. */
async function removeSecrets(state: State, issue: IssueFacts): Promise<void> {
  const { commands, words } = commentsThatMatter(state, issue);
  const texts = new Set<{ body: string }>([...commands, ...words]);
  const isEdited = state.phase !== "done" && issue.body !== (state.interview ?? state.source)?.body;
  if (state.phase === "idle" ? texts.size > 0 || issue.planLabel : isEdited) texts.add(issue);
  if (texts.size === 0) return;
  const { redactSecrets } = await import("../../proof/guard/secrets.ts");
  for (const text of texts) text.body = await redactSecrets(text.body);
}

/** Reads what is true now about one feature, and no more than its state makes relevant. */
export async function observe(
  session: Session,
  snapshot: Snapshot,
  state: State,
  outcomes: Outcome[],
): Promise<Omit<Observed, "statusCommentLost">> {
  const { repository } = session;
  const { stored, issue: node, trusted, config, configErrors, templates, conventions } = snapshot;
  const [issue, base, branches, runs] = await Promise.all([
    node && toIssueFacts(repository, state, node),
    readBase(repository, state, snapshot),
    observeBranches(session, snapshot, state, outcomes),
    observeRuns(session, state, trusted.branch, config),
  ]);
  if (issue) await removeSecrets(state, issue);
  const people = [...peopleThatMatter(state, issue), ...(session.presser ? [session.presser] : [])];
  for (const [number, pull] of branches.pulls)
    people.push(...(await detailPull(session, { state, config, baseHead: base.head }, number, pull)));
  return {
    wokenBy: session.wokenBy,
    conventions,
    config,
    configErrors: [...configErrors, ...base.errors],
    templates,
    trustedBranch: trusted.branch,
    base: { branch: base.branch, head: base.head },
    ...branches,
    ...(await observeBrief(
      { reader: readerOf(repository), base: base.head, state, ledger: stored.ledger },
      branches.branch?.brief ?? null,
    )),
    ledger: stored.ledger,
    issue,
    runs,
    canWrite: await whoCanWrite(session, people),
  };
}
