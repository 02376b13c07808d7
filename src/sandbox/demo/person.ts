import { Octokit, type RestEndpointMethodTypes } from "@octokit/rest";
import { unless } from "../../github/errors.ts";
import { readStored } from "../../github/store.ts";
import type { StoredState } from "../../host/stored.ts";
import type { Hosted } from "../hosted.ts";

type Pull = RestEndpointMethodTypes["pulls"]["list"]["response"]["data"][number];
type CheckRun = RestEndpointMethodTypes["checks"]["listForRef"]["response"]["data"]["check_runs"][number];
type ReviewComment = { path: string; line: number; body: string };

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

  async merge(pull: number): Promise<void> {
    await this.act(this.octokit.rest.pulls.merge({ ...this.names, pull_number: pull }));
  }

  async requestChanges(pull: number, body: string, comments: ReviewComment[] = []): Promise<void> {
    await this.act(
      this.octokit.rest.pulls.createReview({
        ...this.names,
        pull_number: pull,
        event: "REQUEST_CHANGES",
        body,
        comments,
      }),
    );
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
