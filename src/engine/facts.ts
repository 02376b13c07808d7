import type { CheckResult } from "../change/report.ts";
import type { Config } from "../documents/config.ts";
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

export interface ReviewFacts {
  id: number;
  author: string | null;
  body: string;
  comments: { path: string; line: number | null; body: string }[];
}

export interface PullFacts {
  state: "open" | "merged" | "closed";
  head: string;
  /** Absent where nobody can change it. */
  base?: string;
  draft: boolean;
  conflicting: boolean;
  /** Only those that request changes and still stand. */
  reviews: ReviewFacts[];
  /** The repository's own CI on the head. */
  ci: { pending: boolean; failures: string[] };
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
  /** When given, no other task is started. */
  onlyTasks?: string[];
  /** Of the effects performed since the state was last written. */
  outcomes: Outcome[];
  /** Pull requests that the host has tried to merge since it was woken. */
  mergesTried: number[];
  /** Kinds of effect that GitHub has refused since then. */
  refusedAlready: EffectType[];
}
