import type { CheckResult } from "../change/report.ts";
import type { Config } from "../documents/config.ts";
import type { Conventions } from "../documents/conventions.ts";
import type { Finding } from "../text/finding.ts";
import type { EffectType, Outcome } from "./effects.ts";
import type { Ledger } from "./ledger.ts";
import type { VerifyResult, WorkResult } from "./results.ts";

export interface Comment {
  id: number;
  /** Null for bots and deleted accounts. */
  author: string | null;
  /** Someone other than the author who last changed the text. */
  editor: string | null;
  /** Absent where there is nobody to hold to a limit on commands. */
  sentAt?: string;
  body: string;
}

export interface IssueFacts {
  title: string;
  body: string;
  author: string | null;
  open: boolean;
  labels: string[];
  /** Oldest first: everything past the cursor, and the interview's replies. */
  comments: Comment[];
  /** The latest application of the planning label, while the label is on the issue. */
  planLabel: { id: string; sender: string | null } | null;
}

export interface Document {
  id: string;
  text: string;
}

/** Something that was written on a pull request: in its conversation, as a review's text, or on a line. */
export interface Remark extends Comment {
  place: "comment" | "review" | "line";
  /** Its place and id, since each place has ids of its own. */
  key: string;
  /** Of a line comment: the first comment of its thread, and the review that it came with. */
  thread?: number;
  review?: number;
}

export interface ThreadComment extends Pick<Comment, "author" | "editor" | "body"> {
  /** Set in place of `author`. Our own replies are not listed. */
  bot: string | null;
}

export interface ReviewThread {
  /** Of its first comment. */
  id: number;
  path: string;
  line: number | null;
  hunk: string;
  isResolved: boolean;
  /** Whether it has more comments than were read. */
  isCut: boolean;
  /** Our own reply, when nobody has written in the thread since. */
  lastAnswer?: string;
  comments: ThreadComment[];
}

export interface CiFailure {
  name: string;
  summary: string;
  /** Trimmed and masked. Both are read only when the engine is about to use them. */
  log: string;
  isRedAtBase: boolean;
}

export interface PullFacts {
  state: "open" | "merged" | "closed";
  branch: string;
  head: string;
  /** Absent where nobody can change it. */
  base?: string;
  draft: boolean;
  /** Null while GitHub has not worked it out. */
  conflicting: boolean | null;
  /** Only those that request changes and still stand. */
  reviews: Pick<Comment, "id" | "author" | "body">[];
  /** Oldest first. */
  remarks: Remark[];
  threads: ReviewThread[];
  /** Whether what a rework needs was read: the CI logs, and who in its threads may write. */
  isDetailed: boolean;
  /** The repository's own CI on the head. `unsure` says why it cannot be called green though nothing has failed. */
  ci: { pending: boolean; failures: CiFailure[]; unsure?: "not-started" | "cancelled" };
}

export interface FinishedRun {
  id: number;
  cancelled: boolean;
  work: WorkResult | null;
  verify: VerifyResult | null;
  /** GitHub's word on the verify job, which no artifact can forge. */
  verifyJobSucceeded: boolean;
  /** The guard, run again by the publisher on the change as it was downloaded. */
  guard: CheckResult | null;
}

export interface Facts {
  now: string;
  /** Fresh for each reading; makes effect ids and run keys unique. */
  nonce: string;
  /** Where settings are read and runs start. On GitHub it is the default branch. */
  trustedBranch: string;
  /** What the feature starts from, follows and is merged into. */
  base: { branch: string; head: string };
  /** The defaults, while `configErrors` is not empty. */
  config: Config;
  configErrors: Finding[];
  templates: { brief?: string; summary?: string };
  conventions: Conventions;
  ledger: Ledger;
  /** Null when the issue was deleted or transferred. */
  issue: IssueFacts | null;
  /** For the people who matter now. Someone GitHub does not know is absent. */
  canWrite: Map<string, boolean>;
  statusCommentLost: boolean;
  /** Of the issues that this one waits for. */
  closedIssues: number[];
  branch: { head: string; brief: Document | null; plan: Document | null } | null;
  /** Null when the brief has not changed since they were last looked for. */
  contractBreaks: string[] | null;
  /** How the brief differs from the one in force or last shown, when it does. */
  briefDiff: string | null;
  /** Task branches by task id; null when the branch is gone. */
  taskHeads: Map<string, string | null>;
  pulls: Map<number, PullFacts>;
  /** By run key. A run that GitHub does not list is absent. */
  runs: Map<string, FinishedRun | { id: number; running: true }>;
  /** A press of a check run's button, which only its event reports. A null task is the feature. */
  pressed: { task: string | null; sender: string } | null;
  /** The key of the remark on a pull request that this waking is for. */
  wokenBy?: string;
  /** When given, no other task is started. */
  onlyTasks?: string[];
  /** Of the effects performed since the state was last written. */
  outcomes: Outcome[];
  /** Pull requests that the host has tried to merge since it was woken. */
  mergesTried: number[];
  /** Kinds of effect that GitHub has refused since then. */
  refusedAlready: EffectType[];
}
