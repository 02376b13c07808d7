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
  ...UNVERIFIED,
  ...UNVERIFIED_FOR_PEOPLE,
};

export type Settings = typeof USUAL_SETTINGS;
