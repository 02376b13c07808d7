/** What GitHub does here is not documented. The product is tested with each either way. */
export const UNVERIFIED = {
  // Webhooks
  deliveriesComeTwice: false,
  deliveryIdsAreHugeNumbers: false,
  appHearsItsOwnWrites: true,
  appHearsJobTokens: true,

  // Actions
  actionsMayOpenPulls: true,
  buttonsReachWorkflows: true,
  issueEventsStartWorkflows: true,
  runsOfJobTokensWakeWorkflows: false,
  /** For a dispatch. Otherwise 422. */
  missingWorkflowIs404: true,
  /** Otherwise 403. */
  disabledWorkflowIs422: true,
  /** Otherwise `run-name` shows only in `name`. */
  runNameFillsDisplayTitle: true,
  /** A run is listed under its workflow's name for its first five seconds. */
  runNamesComeLate: false,
  /** Otherwise, of two that wait in a concurrency group, the newer is the one that is cancelled. */
  concurrencyKeepsEventOrder: true,

  // Limits and permissions
  gitWritesCountAsContent: true,
  /** Moving refs more than six times a minute then meets a secondary rate limit. */
  refUpdatesCountAsPushes: false,
  etagsChangeWithToken: false,
  /** Otherwise an edit with an outdated `If-Match` is refused. */
  commentEditsAreUnguarded: true,
  /** Otherwise what issues and pull requests share takes both permissions. */
  eitherScopeIsEnough: true,
  strangersCanRead: false,

  // Git
  /** A commit that lost the race counts as made when the winner's is the same to the byte. */
  identicalCommitsBothSucceed: false,
  /** `createCommitOnBranch` takes at most 16 kB, which real features exceed. */
  oneCallCommitsAreCapped: false,
  oneCallCommitsKeepModes: false,
  customRefsEscapeRules: true,
  /** Otherwise 409, which is also what a conflict gives. */
  ruleViolationIs422: true,

  // Issues
  labelNamesIgnoreCase: true,
  unknownLabelsAreCreated: true,
  addingLabelAgainIsAnEvent: false,
  templatesLabelForAnyone: false,
  commentsUseCrlf: false,
  /** People's comments end with a signature and the quoted comment that they answer. */
  commentsCarryEmailHistory: false,

  // Pull requests and statuses
  secondOpenPullIsRefused: true,
  /** Otherwise 404. */
  pullOfUnknownBranchIs422: true,
  headFilterNeedsOwner: true,
  /** Otherwise those that were based on a merged branch move to the branch that it was merged into. */
  deletingBranchClosesPulls: true,
  reviewStatesAreUpperCase: true,
  authorsMayJudgeOwnPulls: false,
  statusDescriptionsAreCapped: true,
};

/** The same, for what people are shown, told or asked to approve. No request that Briefwright makes reveals these. */
export const UNVERIFIED_FOR_PEOPLE = {
  /** Briefwright does depend on this one being off: disarming a mention in code would spoil the code. */
  mentionsInCodeNotify: false,
  checksDrawGraphs: false,
  graphsAreCapped: true,
  approvalsOfAppsCount: true,
};
