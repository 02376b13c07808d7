import type { Installation } from "./installation.ts";

/** Something that was asked of GitHub, or why it could not be seen. */
export type Seen<T> = { value: T; hidden?: undefined } | { value?: undefined; hidden: string };

/** What the repository has, and what its organisation shares with it. */
export interface Inherited<T> {
  own: Seen<T>;
  shared: Seen<T>;
}

export interface GitHubFacts {
  name: string;
  defaultBranch: string;
  hasIssues: boolean;
  isArchived: boolean;
  installation: Seen<Installation>;
  workflowState: Seen<string>;
  actions: Seen<{ enabled: boolean; allowed: string; mustPin: boolean }>;
  mayOpenPulls: Seen<boolean>;
  /** Only their names. */
  secrets: Inherited<string[]>;
  variables: Inherited<Record<string, string>>;
  /** The types of the rules that would apply to Briefwright's branches. */
  rules: Seen<string[]>;
  defaultBranchRules: Seen<string[]>;
  hasBlockingBranch: Seen<boolean>;
  /** The names of the checks and statuses on the latest commits. Null before there is a state branch. */
  reporters: Seen<{ onState: string[] | null; onDefault: string[] }>;
}

/** GitHub was not asked, or did not show the repository. `isRefused` means that it answered. */
export interface Unreached {
  cause: string;
  fix: string;
  isRefused?: boolean;
}
