import { Octokit, type RestEndpointMethodTypes } from "@octokit/rest";
import { unless } from "../../github/errors.ts";
import { readStored } from "../../github/store.ts";
import type { StoredState } from "../../host/stored.ts";
import type { Hosted } from "../hosted.ts";

type Pull = RestEndpointMethodTypes["pulls"]["list"]["response"]["data"][number];
type CheckRun = RestEndpointMethodTypes["checks"]["listForRef"]["response"]["data"]["check_runs"][number];
type ReviewComment = { path: string; line: number; body: string };
type Verdict = "APPROVE" | "REQUEST_CHANGES" | "COMMENT";

interface Threads {
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
  nodes: { id: string; comments: { nodes: { fullDatabaseId: string }[] } }[];
}
type ThreadsAnswer = { repository: { pullRequest: { reviewThreads: Threads } } };

const THREADS = `query($owner: String!, $repo: String!, $pull: Int!, $after: String) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $pull) { reviewThreads(first: 100, after: $after) {
    pageInfo { hasNextPage endCursor }
    nodes { id comments(first: 100) { nodes { fullDatabaseId } } }
  } } }
}`;
const RESOLVE_THREAD =
  "mutation($threadId: ID!) { resolveReviewThread(input: { threadId: $threadId }) { clientMutationId } }";

/** Someone who uses the sandbox through its API, as they would use GitHub. Each act waits until all is at rest. */
export class Person {
  readonly octokit: Octokit;
  readonly names: { owner: string; repo: string };

  constructor(
    private readonly hosted: Pick<Hosted, "sandbox" | "settle">,
    token: string,
  ) {
    const silent = (): void => undefined;
    const [owner = "", repo = ""] = hosted.sandbox.repo.split("/");
    this.octokit = new Octokit({
      baseUrl: hosted.sandbox.apiUrl,
      auth: token,
      log: { debug: silent, info: silent, warn: silent, error: silent },
    });
    this.names = { owner, repo };
  }

  private async act<T>(request: Promise<{ data: T }>): Promise<T> {
    const { data } = await request;
    await this.hosted.settle();
    return data;
  }

  async openIssue(title: string, body: string): Promise<number> {
    return (await this.act(this.octokit.rest.issues.create({ ...this.names, title, body }))).number;
  }

  async comment(issue: number, body: string): Promise<number> {
    return (await this.act(this.octokit.rest.issues.createComment({ ...this.names, issue_number: issue, body }))).id;
  }

  async label(issue: number, label: string): Promise<void> {
    await this.act(this.octokit.rest.issues.addLabels({ ...this.names, issue_number: issue, labels: [label] }));
  }

  async merge(pull: number, method?: "merge" | "squash" | "rebase"): Promise<void> {
    await this.act(this.octokit.rest.pulls.merge({ ...this.names, pull_number: pull, merge_method: method }));
  }

  async retarget(pull: number, base: string): Promise<void> {
    await this.act(this.octokit.rest.pulls.update({ ...this.names, pull_number: pull, base }));
  }

  /** A review that only comments, unless `event` says otherwise. */
  async review(pull: number, body: string, comments: ReviewComment[] = [], event: Verdict = "COMMENT"): Promise<void> {
    await this.act(this.octokit.rest.pulls.createReview({ ...this.names, pull_number: pull, event, body, comments }));
  }

  async requestChanges(pull: number, body: string, comments: ReviewComment[] = []): Promise<void> {
    await this.review(pull, body, comments, "REQUEST_CHANGES");
  }

  /** Starts a thread, and gives the comment's id. */
  async commentOnLine(pull: number, path: string, line: number, body: string): Promise<number> {
    const { pulls } = this.octokit.rest;
    const target = { ...this.names, pull_number: pull };
    const commit_id = (await pulls.get(target)).data.head.sha;
    return (await this.act(pulls.createReviewComment({ ...target, commit_id, path, line, body }))).id;
  }

  /** `commentId` is any comment of the thread. */
  async replyInThread(pull: number, commentId: number, body: string): Promise<number> {
    const { firstComment } = await this.threadOf(pull, commentId);
    const reply = { ...this.names, pull_number: pull, comment_id: firstComment, body };
    return (await this.act(this.octokit.rest.pulls.createReplyForReviewComment(reply))).id;
  }

  async resolveThread(pull: number, commentId: number): Promise<void> {
    await this.octokit.graphql(RESOLVE_THREAD, { threadId: (await this.threadOf(pull, commentId)).id });
    await this.hosted.settle();
  }

  private async threadOf(pull: number, commentId: number): Promise<{ id: string; firstComment: number }> {
    for (let after: string | null = null; ; ) {
      const answer: ThreadsAnswer = await this.octokit.graphql(THREADS, { ...this.names, pull, after });
      const { nodes, pageInfo } = answer.repository.pullRequest.reviewThreads;
      for (const { id, comments } of nodes) {
        const ids = comments.nodes.map(({ fullDatabaseId }) => Number(fullDatabaseId));
        if (ids.includes(commentId)) return { id, firstComment: Math.min(...ids) };
      }
      if (!pageInfo.hasNextPage) throw new Error(`Pull request #${pull} has no line comment ${commentId}.`);
      after = pageInfo.endCursor;
    }
  }

  async commitFile(branch: string, path: string, text: string): Promise<void> {
    const sha = (await this.file(branch, path))?.sha;
    const content = Buffer.from(text).toString("base64");
    await this.act(
      this.octokit.rest.repos.createOrUpdateFileContents({
        ...this.names,
        branch,
        path,
        content,
        sha,
        message: `Edit ${path}`,
      }),
    );
  }

  async file(ref: string, path: string): Promise<{ sha: string; text: string } | null> {
    const data = (await unless([404], this.octokit.rest.repos.getContent({ ...this.names, ref, path })))?.data;
    return data && "content" in data ? { sha: data.sha, text: Buffer.from(data.content, "base64").toString() } : null;
  }

  /** Oldest first. */
  async pulls(state: "open" | "all" = "all"): Promise<Pull[]> {
    const pulls = await this.octokit.paginate(this.octokit.rest.pulls.list, { ...this.names, state, per_page: 100 });
    return pulls.sort((first, second) => first.number - second.number);
  }

  async checkRuns(ref: string): Promise<CheckRun[]> {
    return (await this.octokit.rest.checks.listForRef({ ...this.names, ref })).data.check_runs;
  }

  async state(issue: number): Promise<StoredState | null> {
    return (await readStored(this, issue)).state;
  }
}
