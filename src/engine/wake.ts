import * as z from "zod";
import { issueOfBranch } from "../documents/paths.ts";
import { visibleText } from "../text/visible-text.ts";
import { parseComment } from "./commands/parse.ts";
import { mentionsCommand } from "./commands/typing.ts";
import type { Facts } from "./facts.ts";
import { hasLabel, INTERVIEW_LABEL, PLAN_LABEL, TRACKED_LABEL } from "./labels.ts";
import { issueOfRun, readCheckId, titleOfRun, WORKFLOW_FILE } from "./names.ts";

/** What an event says has happened. A reading that does not show it is behind, and is made again. */
export interface Signs {
  comment?: number;
  closedPull?: number;
  hasPlanLabel?: boolean;
  /** Something was written on this pull request, which may be one that has been merged. */
  remark?: { pull: number; key: string };
}

/** Why to look at GitHub. Apart from a button press, an event decides nothing. */
export type Wake =
  | {
      kind: "issue";
      issue: number;
      pressed?: Facts["pressed"];
      judgedRun?: number;
      signs?: Signs;
      sender?: string;
      /** The title of a run that ended well. If the state no longer holds it, its own publish job has done all this. */
      unlessDone?: string;
    }
  | { kind: "pull-comment"; pull: number; comment: number }
  | { kind: "sweep" };

const branch = z.string().nullish();
const eventSchema = z
  .object({
    action: z.string(),
    sender: z.object({ login: z.string(), type: z.string().optional() }).nullable(),
    repository: z.object({ full_name: z.string().optional() }),
    issue: z.object({
      number: z.number(),
      labels: z.array(z.object({ name: z.string() })).default([]),
      pull_request: z.unknown().optional(),
    }),
    comment: z.object({ id: z.number(), body: z.string().nullable() }),
    review: z.object({ id: z.number() }),
    changes: z.object({ base: z.unknown().optional() }),
    label: z.object({ name: z.string() }),
    ref: z.string(),
    head_commit: z.object({ message: z.string(), committer: z.object({ name: z.string() }) }).nullable(),
    pull_request: z.object({
      number: z.number().optional(),
      head: z.object({ ref: z.string(), repo: z.object({ full_name: z.string() }).nullable() }),
    }),
    workflow_run: z.object({
      id: z.number(),
      conclusion: z.string().nullish(),
      path: z.string().optional(),
      name: z.string().nullish(),
      display_title: z.string().optional(),
      head_branch: branch,
      event: z.string(),
    }),
    check_run: z.object({
      external_id: z.string().nullish(),
      check_suite: z.object({ head_branch: branch }).optional(),
    }),
    check_suite: z.object({ head_branch: branch }),
    state: z.string(),
    sha: z.string(),
    branches: z.array(z.object({ name: z.string(), commit: z.object({ sha: z.string().nullable() }) })),
  })
  .partial();
type Event = z.infer<typeof eventSchema>;

const forIssue = (issue: number | null, more: Partial<Extract<Wake, { kind: "issue" }>> = {}): Wake | null =>
  issue === null ? null : { kind: "issue", issue, ...more };
const isByPerson = ({ sender }: Event): boolean => Boolean(sender) && sender?.type !== "Bot";
const isLabelled = ({ issue }: Event, label: string): boolean =>
  hasLabel(issue?.labels.map(({ name }) => name) ?? [], label);

function onComment(event: Event): Wake | null {
  const { issue, comment, action } = event;
  if (!issue || !comment || !isByPerson(event) || action === "deleted") return null;
  const body = comment.body ?? "";
  const hasCommand = mentionsCommand(body) && parseComment(visibleText(body)).invocations.length > 0;
  if (!issue.pull_request) {
    const hints = { signs: { comment: comment.id }, sender: hasCommand ? event.sender?.login : undefined };
    return forIssue(
      hasCommand || isLabelled(event, INTERVIEW_LABEL) || isLabelled(event, TRACKED_LABEL) ? issue.number : null,
      hints,
    );
  }
  return hasCommand ? { kind: "pull-comment", pull: issue.number, comment: comment.id } : null;
}

function onIssue(event: Event): Wake | null {
  const isPlanLabel = event.action === "labeled" && event.label?.name.toLowerCase() === PLAN_LABEL;
  const isChange = ["edited", "closed", "reopened", "transferred", "deleted"].includes(event.action ?? "");
  const concernsUs = isPlanLabel ? isByPerson(event) : isChange && isLabelled(event, TRACKED_LABEL);
  return forIssue(concernsUs ? (event.issue?.number ?? null) : null, { signs: { hasPlanLabel: isPlanLabel } });
}

/** A fork may name its branch like one of ours. */
function onPull({ action, pull_request: pull, repository }: Event, key?: string): Wake | null {
  if (!pull || pull.head.repo?.full_name !== repository?.full_name) return null;
  return forIssue(issueOfBranch(pull.head.ref), {
    signs: {
      closedPull: action === "closed" ? pull.number : undefined,
      remark: key && pull.number ? { pull: pull.number, key } : undefined,
    },
  });
}

/** Merging a pull request is a push too, and its own event is enough. */
function onPush(event: Event): Wake | null {
  const { message = "", committer } = event.head_commit ?? {};
  const isMerge = committer?.name === "GitHub" && /^Merge pull request #| \(#/.test(message);
  return isByPerson(event) && !isMerge ? forIssue(issueOfBranch(event.ref ?? "")) : null;
}

function onCheckRun(event: Event): Wake | null {
  const ours = readCheckId(event.check_run?.external_id ?? "");
  if (!ours)
    return event.action === "completed"
      ? forIssue(issueOfBranch(event.check_run?.check_suite?.head_branch ?? ""))
      : null;
  const isPress = event.action === "rerequested" || event.action === "requested_action";
  if (!isPress || !event.sender || !isByPerson(event)) return null;
  return { kind: "issue", issue: ours.issue, pressed: { task: ours.task, sender: event.sender.login } };
}

function onCheckSuite({ action, check_suite: suite, sender }: Event): Wake | null {
  const issue = issueOfBranch(suite?.head_branch ?? "");
  if (action !== "rerequested" || issue === null || !sender || sender.type === "Bot") return null;
  return { kind: "issue", issue, pressed: { task: suite?.head_branch?.split("--")[1] ?? null, sender: sender.login } };
}

/** The event lists every branch that holds the commit. Only a branch's head has checks that count. */
function onStatus({ state, sha, branches = [] }: Event): Wake | null {
  const heads = branches.filter(({ commit }) => commit.sha === sha);
  const [issue = null] = heads.flatMap(({ name }) => issueOfBranch(name) ?? []);
  return forIssue(state === "pending" ? null : issue);
}

function onWorkflowRun({ action, workflow_run: run }: Event): Wake | null {
  if (action !== "completed" || !run) return null;
  // Our own control runs are no news.
  const isOurs = run.path?.endsWith(`/${WORKFLOW_FILE}`);
  if (run.event !== "workflow_dispatch") return forIssue(isOurs ? null : issueOfBranch(run.head_branch ?? ""));
  const title = titleOfRun(run);
  const issue = issueOfRun(title);
  // Starting the workflow by hand asks for a sweep, which a workflow with no control job leaves to the app.
  if (issue === null) return isOurs ? { kind: "sweep" } : null;
  return forIssue(issue, {
    judgedRun: run.id,
    unlessDone: run.conclusion === "success" ? title : undefined,
  });
}

const screens: Record<string, (event: Event) => Wake | null> = {
  issue_comment: onComment,
  issues: onIssue,
  pull_request: (event) =>
    event.action === "closed" || event.action === "reopened" || event.changes?.base ? onPull(event) : null,
  pull_request_review: (event) =>
    event.action === "submitted" && isByPerson(event) ? onPull(event, `review ${event.review?.id}`) : null,
  push: onPush,
  check_run: onCheckRun,
  check_suite: onCheckSuite,
  status: onStatus,
  workflow_run: onWorkflowRun,
  schedule: () => ({ kind: "sweep" }),
  workflow_dispatch: () => ({ kind: "sweep" }),
};

/** Decides from the payload alone, so that an event which cannot concern us costs no request. */
export function wakeFor(name: string, payload: unknown): Wake | null {
  const event = Object.hasOwn(screens, name) ? eventSchema.safeParse(payload).data : undefined;
  return event ? (screens[name]?.(event) ?? null) : null;
}
