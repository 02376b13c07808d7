import { buildSchema } from "graphql";

/** The part of GitHub's schema that the sandbox serves, with GitHub's own names and types. */
export const schema = buildSchema(`
  scalar Base64String
  scalar BigInt
  scalar DateTime
  scalar GitObjectID
  scalar GitTimestamp
  scalar URI

  type Query { repository(owner: String!, name: String!): Repository, viewer: User! }
  type Repository {
    id: ID!, databaseId: Int, url: URI!, nameWithOwner: String!, defaultBranchRef: Ref
    ref(qualifiedName: String!): Ref
    object(expression: String, oid: GitObjectID): GitObject
    issue(number: Int!): Issue
    pullRequest(number: Int!): PullRequest
  }
  type PageInfo { hasPreviousPage: Boolean!, hasNextPage: Boolean!, startCursor: String, endCursor: String }

  interface Actor { login: String! }
  type User implements Actor { login: String!, databaseId: Int }
  type Bot implements Actor { login: String!, databaseId: Int }

  type Ref { name: String!, target: GitObject }
  interface GitObject { oid: GitObjectID! }
  type Blob implements GitObject { oid: GitObjectID!, text: String, isBinary: Boolean, isTruncated: Boolean!, byteSize: Int! }
  type Tree implements GitObject { oid: GitObjectID!, entries: [TreeEntry!] }
  type TreeEntry { name: String!, path: String, type: String!, mode: Int!, oid: GitObjectID!, object: GitObject }
  type Commit implements GitObject {
    oid: GitObjectID!, message: String!, committedDate: DateTime!, tree: Tree!, statusCheckRollup: StatusCheckRollup
    file(path: String!): TreeEntry
    checkSuites${page("CheckSuiteConnection")}
    parents${page("CommitConnection")}!
    history${page("CommitHistoryConnection")}!
  }
  ${connection("CommitConnection", "Commit")}
  ${connection("CommitHistoryConnection", "Commit")}

  type StatusCheckRollup { contexts${page("StatusCheckRollupContextConnection")}! }
  ${connection("StatusCheckRollupContextConnection", "StatusCheckRollupContext")}
  union StatusCheckRollupContext = CheckRun | StatusContext
  type CheckRun {
    name: String!, status: CheckStatusState!, conclusion: CheckConclusionState
    databaseId: Int, externalId: String, title: String, summary: String, text: String, detailsUrl: URI
    startedAt: DateTime, completedAt: DateTime, checkSuite: CheckSuite!
  }
  type CheckSuite { app: App, status: CheckStatusState!, conclusion: CheckConclusionState, workflowRun: WorkflowRun }
  ${connection("CheckSuiteConnection", "CheckSuite")}
  type WorkflowRun { databaseId: Int, workflow: Workflow! }
  type Workflow { name: String! }
  type App { slug: String! }
  type StatusContext { context: String!, state: StatusState!, description: String, targetUrl: URI }
  enum CheckStatusState { QUEUED PENDING IN_PROGRESS COMPLETED }
  enum CheckConclusionState { SUCCESS FAILURE NEUTRAL CANCELLED SKIPPED TIMED_OUT ACTION_REQUIRED STARTUP_FAILURE }
  enum StatusState { ERROR FAILURE PENDING SUCCESS }

  type Issue {
    id: ID!, fullDatabaseId: BigInt, number: Int!, title: String!, body: String!, state: IssueState!, url: URI!
    createdAt: DateTime!, lastEditedAt: DateTime, author: Actor, editor: Actor
    labels${page("LabelConnection")}
    comments${page("IssueCommentConnection")}!
    timelineItems${page("IssueTimelineItemsConnection", "itemTypes: [IssueTimelineItemsItemType!]")}!
  }
  enum IssueState { OPEN CLOSED }
  type Label { id: ID!, name: String! }
  ${connection("LabelConnection", "Label")}
  type IssueComment {
    id: ID!, fullDatabaseId: BigInt, body: String!, createdAt: DateTime!, lastEditedAt: DateTime, author: Actor, editor: Actor
  }
  ${connection("IssueCommentConnection", "IssueComment")}
  enum IssueTimelineItemsItemType { LABELED_EVENT }
  type LabeledEvent { id: ID!, createdAt: DateTime!, actor: Actor, label: Label! }
  union IssueTimelineItems = LabeledEvent
  ${connection("IssueTimelineItemsConnection", "IssueTimelineItems")}

  type PullRequest {
    id: ID!, number: Int!, title: String!, body: String!, url: URI!, author: Actor, editor: Actor
    fullDatabaseId: BigInt, createdAt: DateTime!, lastEditedAt: DateTime, baseRefOid: GitObjectID!
    state: PullRequestState!, isDraft: Boolean!, mergeable: MergeableState!
    headRefOid: GitObjectID!, headRefName: String!, baseRefName: String!, mergeCommit: Commit, mergedBy: Actor
    commits${page("PullRequestCommitConnection")}!
    labels${page("LabelConnection")}
    comments${page("IssueCommentConnection")}!
    reviews${page("PullRequestReviewConnection")}
    reviewThreads${page("PullRequestReviewThreadConnection")}!
  }
  enum PullRequestState { OPEN CLOSED MERGED }
  enum MergeableState { MERGEABLE CONFLICTING UNKNOWN }
  type PullRequestCommit { commit: Commit! }
  ${connection("PullRequestCommitConnection", "PullRequestCommit")}
  type PullRequestReview {
    fullDatabaseId: BigInt, state: PullRequestReviewState!, body: String!, author: Actor, editor: Actor
    id: ID!, createdAt: DateTime!, submittedAt: DateTime, lastEditedAt: DateTime, commit: Commit
    comments${page("PullRequestReviewCommentConnection")}!
  }
  enum PullRequestReviewState { APPROVED CHANGES_REQUESTED COMMENTED }
  ${connection("PullRequestReviewConnection", "PullRequestReview")}
  type PullRequestReviewThread {
    id: ID!, isResolved: Boolean!, isOutdated: Boolean!, path: String!, line: Int, originalLine: Int
    comments${page("PullRequestReviewCommentConnection")}!
  }
  ${connection("PullRequestReviewThreadConnection", "PullRequestReviewThread")}
  type PullRequestReviewComment {
    id: ID!, fullDatabaseId: BigInt, body: String!, createdAt: DateTime!, lastEditedAt: DateTime, author: Actor, editor: Actor
    path: String!, line: Int, originalLine: Int, diffHunk: String!, pullRequestReview: PullRequestReview
  }
  ${connection("PullRequestReviewCommentConnection", "PullRequestReviewComment")}

  type Mutation {
    createCommitOnBranch(input: CreateCommitOnBranchInput!): CreateCommitOnBranchPayload
    markPullRequestReadyForReview(input: MarkPullRequestReadyForReviewInput!): MarkPullRequestReadyForReviewPayload
    convertPullRequestToDraft(input: ConvertPullRequestToDraftInput!): ConvertPullRequestToDraftPayload
    resolveReviewThread(input: ResolveReviewThreadInput!): ResolveReviewThreadPayload
    createRef(input: CreateRefInput!): CreateRefPayload
    createCheckRun(input: CreateCheckRunInput!): CreateCheckRunPayload
    addComment(input: AddCommentInput!): AddCommentPayload
    updateIssueComment(input: UpdateIssueCommentInput!): UpdateIssueCommentPayload
    addReaction(input: AddReactionInput!): AddReactionPayload
    removeLabelsFromLabelable(input: RemoveLabelsFromLabelableInput!): RemoveLabelsFromLabelablePayload
    createPullRequest(input: CreatePullRequestInput!): CreatePullRequestPayload
    updatePullRequest(input: UpdatePullRequestInput!): UpdatePullRequestPayload
  }
  input CreateRefInput { repositoryId: ID!, name: String!, oid: GitObjectID! }
  type CreateRefPayload { clientMutationId: String }
  input CreateCheckRunInput {
    repositoryId: ID!, name: String!, headSha: GitObjectID!, externalId: String
    status: RequestableCheckStatusState, conclusion: CheckConclusionState, actions: [CheckRunAction!], output: CheckRunOutput
  }
  enum RequestableCheckStatusState { QUEUED IN_PROGRESS COMPLETED }
  input CheckRunAction { label: String!, identifier: String!, description: String! }
  input CheckRunOutput { title: String!, summary: String!, text: String, annotations: [CheckAnnotationData!] }
  input CheckAnnotationData {
    path: String!, location: CheckAnnotationRange!, annotationLevel: CheckAnnotationLevel!, message: String!
  }
  input CheckAnnotationRange { startLine: Int!, endLine: Int! }
  enum CheckAnnotationLevel { NOTICE WARNING FAILURE }
  type CreateCheckRunPayload { clientMutationId: String }
  input AddCommentInput { subjectId: ID!, body: String! }
  type AddCommentPayload { clientMutationId: String, commentEdge: IssueCommentEdge }
  type IssueCommentEdge { node: IssueComment }
  input UpdateIssueCommentInput { id: ID!, body: String! }
  type UpdateIssueCommentPayload { clientMutationId: String }
  input AddReactionInput { subjectId: ID!, content: ReactionContent! }
  enum ReactionContent { THUMBS_UP CONFUSED }
  type AddReactionPayload { clientMutationId: String }
  input RemoveLabelsFromLabelableInput { labelableId: ID!, labelIds: [ID!]! }
  type RemoveLabelsFromLabelablePayload { clientMutationId: String }
  input CreatePullRequestInput {
    repositoryId: ID!, headRefName: String!, baseRefName: String!, title: String!, body: String, draft: Boolean = false
  }
  type CreatePullRequestPayload { clientMutationId: String, pullRequest: PullRequest }
  input UpdatePullRequestInput {
    pullRequestId: ID!, title: String, body: String, baseRefName: String, state: PullRequestUpdateState
  }
  enum PullRequestUpdateState { OPEN CLOSED }
  type UpdatePullRequestPayload { clientMutationId: String }
  input ResolveReviewThreadInput { threadId: ID! }
  type ResolveReviewThreadPayload { clientMutationId: String, thread: PullRequestReviewThread }
  input CreateCommitOnBranchInput {
    branch: CommittableBranch!, expectedHeadOid: GitObjectID!, message: CommitMessage!, fileChanges: FileChanges
  }
  input CommittableBranch { repositoryNameWithOwner: String, branchName: String }
  input CommitMessage { headline: String!, body: String }
  input FileChanges { additions: [FileAddition!] = [], deletions: [FileDeletion!] = [] }
  input FileAddition { path: String!, contents: Base64String! }
  input FileDeletion { path: String! }
  type CreateCommitOnBranchPayload { clientMutationId: String, commit: Commit, ref: Ref }
  input MarkPullRequestReadyForReviewInput { pullRequestId: ID! }
  type MarkPullRequestReadyForReviewPayload { clientMutationId: String, pullRequest: PullRequest }
  input ConvertPullRequestToDraftInput { pullRequestId: ID! }
  type ConvertPullRequestToDraftPayload { clientMutationId: String, pullRequest: PullRequest }
`);

function page(type: string, moreArguments = ""): string {
  return `(first: Int, last: Int, after: String, before: String, ${moreArguments}): ${type}`;
}

function connection(name: string, node: string): string {
  return `type ${name} { nodes: [${node}], pageInfo: PageInfo!, totalCount: Int! }`;
}
