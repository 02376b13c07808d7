import type { Rehearsal } from "../change/rehearsal.ts";
import type { CheckResult, CriterionResult } from "../change/report.ts";
import type { Imported } from "../importers/import.ts";
import type { Response, Step } from "../interview/advance.ts";
import type { Finding } from "../text/finding.ts";
import type { EffectType } from "./effects.ts";
import type { Mend } from "./mends.ts";
import type { PlanChanges } from "./proposal.ts";
import type { TaskWork } from "./results.ts";
import type { Attached } from "./source.ts";
import type { Run, TaskState } from "./state.ts";

// What the engine has to say, as data. `views/` puts it into the words of each host.

/** Why a command cannot be obeyed now. */
export type DeclineReason =
  | "no-work"
  | "not-approved"
  | "approved-already"
  | "no-plan"
  | "being-rewritten"
  | "being-tried"
  | "documents-have-errors"
  | "set-up-broken"
  | "started-already"
  | "no-questions"
  | "no-brief"
  | "not-open"
  | "plan-locked"
  | "import-too-late"
  | "agent-is-writing"
  | "nothing-failed"
  | "not-paused"
  | "not-cancelled"
  | "split-too-late"
  | "no-split"
  | "not-built"
  | "not-verified"
  | "amendment-open"
  | "base-too-late"
  | "conflicts"
  | "ci-red"
  | "ci-running"
  | "stopped";

export interface CommandHelp {
  usage: string;
  /** `author` is the issue's author, or anyone with write access. */
  who: "anyone" | "author" | "write";
  help: string;
  /** A label that does the same. */
  label?: string;
}

export type Reply =
  | { kind: "declined"; reason: DeclineReason }
  | {
      kind: "task-declined";
      reason: "not-asking" | "not-failed" | "settled" | "not-proven" | "only-the-feature";
      task: TaskState;
    }
  | { kind: "needs-text"; command: "answer" | "refine" | "todo" | "ask"; task?: string }
  | { kind: "denied"; sender: string }
  | { kind: "flood"; most: number; minutes: number }
  | { kind: "mistyped"; verb: string }
  | { kind: "unknown-task"; id: string }
  | { kind: "research-pending"; topics: string[] }
  | { kind: "fix-added"; fix: string }
  | { kind: "dropped"; task: string; dependents: string[] }
  | { kind: "budget-set"; amountUsd: number; committedUsd: number }
  | { kind: "cycle"; issue: number }
  | { kind: "help"; commands: CommandHelp[] }
  | { kind: "cancelled"; reason: CancelReason }
  | { kind: "issue-closed" | "edited-command" | "unknown-mode" | "no-topics" | "contracts-stay" | "needs-evidence" }
  | { kind: "changed-before-approval" | "changed-since-verified" | "paused" | "priority-set" | "waits-for" | "ready" };

export type Overview = { kind: "status" | "status-comment" | "all-features" };

export type DocumentNotice =
  | { kind: "questions"; round: Extract<Step, { kind: "ask" | "stuck" }>; modelNotice: string | null }
  | { kind: "response"; response: Response }
  | { kind: "unread"; attached: Attached[] }
  | { kind: "correction"; next: "kept" | "unsure" | "amending" | "amending-first" | "too-late" }
  | { kind: "brief-ready"; briefText: string }
  | { kind: "brief-changed"; findings: Finding[]; diff: string | null }
  | { kind: "brief-unfit"; errors: Finding[] }
  | { kind: "edited-meanwhile"; documents: string[] }
  | { kind: "contracts-broken"; breaks: string[] }
  | { kind: "research-done" }
  | { kind: "trial-failed"; faults: string[] }
  | {
      kind: "proposal";
      tasks: TaskState[];
      findings: Finding[];
      /** Null for a first plan. */
      changes: PlanChanges | null;
      briefDiff: string | null;
      mends: Mend[];
    };

export type ImportNotice =
  | { kind: "import-failed"; path: string; reasons: string[] }
  | {
      kind: "imported";
      path: string;
      imported: Imported;
      next: "planning" | "filling" | "approval" | "briefed" | "unchanged";
      keptBrief: boolean;
      replacedPlan?: boolean;
    }
  | { kind: "backlog-imported"; titles: string[]; known: number; left: number; dryRun: boolean; warnings: Finding[] };

export type TaskNotice =
  | { kind: "checkpoint"; task: TaskState; builtOn: TaskState[] }
  | { kind: "question" | "gave-up" | "pull-closed" | "keeps-conflicting"; task: TaskState }
  | { kind: "action-unconfirmed"; task: TaskState; failure: string };

export type ReviewNotice =
  | { kind: "how-to-send" | "fix-or-ask" | "noted" }
  | { kind: "fix-waits"; why: "running" | "unmerged" }
  | { kind: "left-out"; byOthers: number; bots: string[]; forLength: number; isEmpty: boolean }
  /** `pull` is another pull request that holds the change. */
  | { kind: "thread-done"; sha: string; reply: string | null; pull: number | null }
  | { kind: "answered"; by: string; question: string; text: string }
  | { kind: "ci-needs-person"; failures: { name: string; why: "about-the-pull" | "red-at-base" | "tried" }[] }
  | { kind: "resolving-conflict"; task: string }
  | { kind: "no-such-base"; branch: string }
  | { kind: "base-changed"; branch: string; hasPlan: boolean; oldHead: string | null }
  | { kind: "merged-elsewhere"; to: string };

/** The body of a pull request or an issue. */
export type Description =
  | {
      kind: "task-pull";
      task: TaskState;
      work: TaskWork;
      checks: CheckResult[];
      criteria: CriterionResult[];
      withheld: string[];
      runId: number;
    }
  | { kind: "feature-pull" }
  | { kind: "backlog-issue"; text: string; by: string }
  | { kind: "imported-issue"; text: string; path: string }
  | { kind: "part-issue"; text: string };

/** A run that brought back nothing to use. */
export interface EmptyRun {
  kind: "run-empty";
  run: Pick<Run, "kind" | "subject">;
  /** Null when it never started. */
  runId: number | null;
  cancelled: boolean;
  stop: string | null;
}

/** What stops a feature until a person has dealt with it. */
export type Problem =
  | EmptyRun
  | { kind: "refused"; effect: EffectType; status: number; message: string }
  | { kind: "verification-failed"; checks: CheckResult[]; gaps: CriterionResult[]; rounds: number }
  | { kind: "set-up-fault"; task: string | null; fault: string; isWorkKept: boolean }
  | { kind: "retargeted"; pull: number; to: string; base: string }
  | { kind: "base-conflicts" }
  | { kind: "rehearsal"; rehearsal: Rehearsal };

export type Trouble =
  | Problem
  | { kind: "problem"; problem: Problem }
  | { kind: "trial-lost"; cause: EmptyRun }
  | { kind: "request-lost"; cause: EmptyRun; command: "refine" | "research" | "check" | "ask" }
  | { kind: "config-errors"; errors: Finding[] }
  | { kind: "feature-budget-spent" | "daily-budget-spent" | "base-will-conflict" }
  | { kind: "merge-refused"; pull: number; message: string };

export type CancelReason =
  | { kind: "issue-gone" | "closed-issue" | "branch-deleted" | "split" }
  | { kind: "closed-pull"; pull: number }
  | { kind: "asked"; by: string };

export type Notice =
  Reply | Overview | DocumentNotice | ImportNotice | TaskNotice | ReviewNotice | Description | Trouble;
