export type Role = "admin" | "maintain" | "write" | "triage" | "read" | "none";
export type Permissions = Record<string, "read" | "write">;

export interface Account {
  id: number;
  login: string;
  type: "User" | "Bot";
  role: Role;
  /** The permission look-up gives 404, as for a deleted user or Copilot. */
  missing?: boolean;
}

export interface Credential {
  /** `app` is the app's JWT, and `job` is a GITHUB_TOKEN. */
  kind: "user" | "app" | "installation" | "job";
  account: Account;
  /** Empty for users, whose role decides. */
  permissions: Permissions;
  expiresAt: number;
  /** The job that the token was made for. */
  job?: { runId: number; name: string };
}

export interface Label {
  id: number;
  name: string;
  color: string;
  description: string | null;
}

/** What issues and comments have in common. */
export interface Post {
  id: number;
  author: Account;
  body: string;
  createdAt: string;
  updatedAt: string;
  edit?: { by: Account; at: string };
}

export interface Comment extends Post {
  reactions: { id: number; user: Account; content: string; createdAt: string }[];
}

export interface Issue extends Post {
  isGone?: boolean;
  number: number;
  title: string;
  state: "open" | "closed";
  stateReason: string | null;
  closedAt: string | null;
  labels: Label[];
  labelEvents: { id: number; actor: Account; label: Label; createdAt: string }[];
  comments: Comment[];
  parent?: Issue;
}

export interface Review extends Post {
  state: "APPROVED" | "CHANGES_REQUESTED" | "COMMENTED" | "PENDING";
  commit: string;
}

export interface LineComment extends Comment {
  review: Review;
}

/** The comments on one line of a pull request. `line`, `hunk` and `position` are as they were at `commit`. */
export interface ReviewThread {
  id: number;
  path: string;
  line: number;
  commit: string;
  hunk: string;
  position: number;
  resolvedBy?: Account;
  comments: LineComment[];
}

export interface Pull extends Issue {
  head: { ref: string; sha: string };
  base: { ref: string; sha: string };
  draft: boolean;
  /** The base has moved, and nobody has asked since whether it can still merge. */
  isMergeabilityStale?: boolean;
  merge?: { sha: string; by: Account };
  reviews: Review[];
  threads: ReviewThread[];
  requestedReviewers: Account[];
}

export function isPull(issue: Issue): issue is Pull {
  return "head" in issue;
}

export interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  start_column?: number;
  end_column?: number;
  annotation_level: string;
  message: string;
  title?: string;
  raw_details?: string;
}

export interface CheckRun {
  id: number;
  /** The bot account of the app that made it. */
  creator: Account;
  name: string;
  sha: string;
  status: string;
  conclusion: string | null;
  externalId: string;
  detailsUrl: string;
  startedAt: string;
  completedAt: string | null;
  output: { title: string | null; summary: string | null; text: string | null };
  annotations: Annotation[];
  buttons: { label: string; description: string; identifier: string }[];
}

export interface CommitStatus {
  id: number;
  sha: string;
  context: string;
  state: string;
  description: string | null;
  targetUrl: string | null;
}

export type Conclusion = "success" | "failure" | "cancelled" | "skipped";

export interface StepRecord {
  name: string;
  conclusion: Conclusion | null;
  /** With secrets masked. */
  log: string;
  summary: string;
  exitCode?: number | null;
}

export interface JobRecord {
  id: number;
  /** The job's key in the workflow file. */
  name: string;
  status: "queued" | "in_progress" | "completed";
  conclusion: Conclusion | null;
  /** What the job's GITHUB_TOKEN may do. */
  permissions: Permissions;
  outputs: Record<string, string>;
  steps: StepRecord[];
  startedAt: string;
  completedAt: string | null;
}

export interface Artifact {
  id: number;
  name: string;
  zip: Uint8Array;
  createdAt: string;
}

export interface Run {
  id: number;
  number: number;
  workflow: { id: number; path: string; name: string };
  title: string;
  event: string;
  inputs: Record<string, unknown>;
  branch: string;
  sha: string;
  startedBy: Credential;
  status: "queued" | "pending" | "in_progress" | "completed";
  conclusion: Conclusion | "startup_failure" | "action_required" | null;
  /** Why it could not start. */
  error?: string;
  jobs: JobRecord[];
  artifacts: Artifact[];
  createdAt: string;
  updatedAt: string;
  stop: AbortController;
  /** Set while it waits for approval. Until then it has no jobs, and so no check runs. */
  approve?: (by: Credential) => void;
}

export type Payload = Record<string, unknown>;

export interface LoggedRequest {
  method: string;
  /** Below the API's root, with the query. For git, below the server's root. */
  path: string;
  /** As in GitHub's OpenAPI description, or `/graphql`, or `git`. Null when the sandbox does not serve it. */
  route: string | null;
  actor: string | null;
  token: Credential["kind"] | null;
  job?: Credential["job"];
  body: unknown;
  /** Zero until it is answered. */
  status: number;
  reply?: unknown;
}

export interface Delivery {
  id: string;
  event: string;
  payload: Payload;
  /** The app's HTTP status, or why there is none. `unsent` means that no app was listening. */
  status: number | "unsent" | "pending" | "failed";
}

export interface StepResult {
  ok: boolean;
  log: string;
  exitCode?: number | null;
  outputs?: Record<string, string>;
  summary?: string;
}

/** Runs a local action in this process, given the environment that its own process would have. */
export type ActionRunner = (env: Record<string, string>, signal: AbortSignal) => Promise<StepResult>;
