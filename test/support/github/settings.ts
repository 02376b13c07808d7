import { UNVERIFIED, UNVERIFIED_FOR_PEOPLE } from "./unverified.ts";

/** With these values the sandbox acts as it does when it is left alone. A test may change any of them at any time. */
export const USUAL_SETTINGS = {
  requireSignedCommits: false,
  requireApproval: false,
  /** A ruleset lets only people move the refs whose names hold this. */
  restrictedRefs: null as string | null,
  workflowsAreDisabled: false,
  /** Of installation tokens made from now on. */
  tokenLifetimeMs: undefined as number | undefined,
  jobRequestsPerHour: undefined as number | undefined,
  appRequestsPerHour: undefined as number | undefined,
  cancelGraceMs: undefined as number | undefined,
  /** GitHub's secondary limit is 80. It is off because tests run faster than any real feature. */
  contentWritesPerMinute: Number.POSITIVE_INFINITY,
  /** How long a job's check run stays hidden while the job runs. */
  checkDelayMs: undefined as number | undefined,
  /** A filtered list of runs comes from a search index, which has not caught up. */
  filteredRunListsAreEmpty: false,
  // Each of these counts down as it strikes.
  /** Lists of jobs that show the finished ones as still running. */
  staleJobLists: 0,
  emptyArtifactLists: 0,
  cutDownloads: 0,
  /** GraphQL requests that get "Something went wrong" with status 200. A mutation takes effect all the same. */
  graphqlFailures: 0,
  ...UNVERIFIED,
  ...UNVERIFIED_FOR_PEOPLE,
};

export type Settings = typeof USUAL_SETTINGS;
