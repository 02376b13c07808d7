import type { Config } from "../../documents/config.ts";
import { newFailures } from "../../engine/review/ci.ts";
import { unheardOn, unsentLineComments } from "../../engine/review/remarks.ts";
import type { State } from "../../engine/state.ts";
import type { Session } from "../session.ts";
import { detailFailures } from "./ci.ts";
import type { ReadPull } from "./pulls.ts";

interface Circumstances {
  state: State;
  config: Config;
  baseHead: string;
}

async function removeSecrets({ remarks, reviews, threads }: ReadPull): Promise<void> {
  const { redactSecrets } = await import("../../proof/guard/secrets.ts");
  for (const post of [...remarks, ...reviews, ...threads.flatMap(({ comments }) => comments)])
    post.body = await redactSecrets(post.body);
  for (const thread of threads) thread.hunk = await redactSecrets(thread.hunk);
}

/** Without a check, only `merge: auto` needs to know whether one is still to come. */
async function isCheckToCome(
  session: Session,
  { state, config }: Circumstances,
  number: number,
  pull: ReadPull,
): Promise<boolean> {
  if (config.merge !== "auto" || number === state.pull || pull.state !== "open") return false;
  const { isCiExpected, readTriggers } = await import("./expected-ci.ts");
  session.triggers ??= await readTriggers(session.repository);
  return isCiExpected(session.triggers, pull, !session.usesWorkflowToken);
}

/** Reads what else the engine is about to need of a pull request. Returns the people whose permission matters. */
export async function detailPull(
  session: Session,
  known: Circumstances,
  number: number,
  pull: ReadPull,
): Promise<string[]> {
  const { state, baseHead } = known;
  const lastReview = [state, ...state.tasks].find((owner) => owner.pull === number)?.lastReview ?? 0;
  const asking = [
    ...unheardOn(state, number, pull, session.wokenBy),
    ...pull.reviews.filter(({ id }) => id > lastReview),
  ];
  pull.isDetailed = asking.length > 0 || state.fixRequests.some((request) => request.pull === number);
  if (pull.isDetailed) await removeSecrets(pull);
  if (pull.state === "open" && (pull.isDetailed ? pull.ci.failures : newFailures(state, pull)).length > 0)
    await detailFailures(session.repository, pull.ci.failures, baseHead);
  if (pull.ci.unsure === "not-started" && !(await isCheckToCome(session, known, number, pull)))
    pull.ci.unsure = undefined;

  const inThreads = pull.isDetailed
    ? pull.threads.filter(({ isResolved }) => !isResolved).flatMap(({ comments }) => comments)
    : [];
  const inDiscussion = pull.isDetailed ? pull.remarks.filter(({ place }) => place !== "line") : [];
  const people = [...asking, ...unsentLineComments(state, number, pull)].map(({ author }) => author);
  return [...people, ...[...inThreads, ...inDiscussion].flatMap(({ author, editor }) => [author, editor])].filter(
    (login) => login !== null,
  );
}
