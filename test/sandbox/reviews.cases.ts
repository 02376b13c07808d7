import { describe, expect, test } from "vitest";
import { Person } from "../../src/sandbox/demo/person.ts";
import { repo, sandboxWithClients, statusOf } from "./clients.ts";

const pull = { ...repo, pull_number: 1 };
const numbered = (changes = {}) =>
  Array.from({ length: 30 }, (_, index) => `${changes[index + 1] ?? `line ${index + 1}`}\n`).join("");
const askPull = async (client, fields: string) =>
  (await client.graphql(`{ repository(owner: "sandbox", name: "project") { pullRequest(number: 1) { ${fields} } } }`))
    .repository.pullRequest;

/** The app's pull request, which changes lines 5 and 25 of a file. */
async function underReview(options = {}) {
  const clients = await sandboxWithClients({ files: { "a.txt": numbered() }, ...options });
  const { sandbox, token, commit, openPull, bot } = clients;
  const app = await bot();
  await commit("work", { "a.txt": numbered({ 5: "five", 25: "twenty-five" }) });
  await openPull("work", { body: "Why" }, app);
  return { ...clients, app, person: new Person({ sandbox, settle: sandbox.idle }, token) };
}

describe("review threads", () => {
  test("a line comment is a review of its own, with its hunk, replies and reactions", async () => {
    const { app, person, events } = await underReview();
    const id = await person.commentOnLine(1, "a.txt", 25, "Why words?");
    expect(events().slice(-2)).toEqual(["pull_request_review.submitted", "pull_request_review_comment.created"]);
    await expect(person.commentOnLine(1, "a.txt", 15, "Not in the diff")).rejects.toMatchObject({ status: 422 });
    const answer = (comment_id: number) =>
      app.pulls.createReplyForReviewComment({ ...pull, comment_id, body: "Asked" });
    const reply = (await answer(id)).data.id;
    expect([await statusOf(answer(reply)), await statusOf(answer(1))]).toEqual([422, 404]);
    await person.replyInThread(1, reply, "Fine");
    const react = () =>
      statusOf(app.reactions.createForPullRequestReviewComment({ ...repo, comment_id: id, content: "eyes" }));
    expect([await react(), await react()]).toEqual([201, 200]);

    const hunk = "@@ -22,7 +22,7 @@ line 21\n line 22\n line 23\n line 24\n-line 25\n+twenty-five";
    expect((await app.pulls.listReviewComments(pull)).data).toMatchObject([
      { id, line: 25, diff_hunk: hunk, reactions: { eyes: 1 } },
      { in_reply_to_id: id, user: { login: "briefwright[bot]" } },
      { in_reply_to_id: id, body: "Fine" },
    ]);
    const { reviews, reviewThreads } = await askPull(
      app,
      `reviews(last: 9) { nodes { fullDatabaseId state body submittedAt } } reviewThreads(first: 9) { nodes {
        comments(first: 2) { totalCount nodes { diffHunk author { login } pullRequestReview { fullDatabaseId } } } } }`,
    );
    expect(reviews.nodes).toMatchObject(Array(3).fill({ state: "COMMENTED", body: "" }));
    expect(reviewThreads.nodes[0].comments).toEqual({
      totalCount: 3,
      nodes: ["maintainer", "briefwright"].map((login, index) => ({
        diffHunk: hunk,
        author: { login },
        pullRequestReview: { fullDatabaseId: reviews.nodes[index].fullDatabaseId },
      })),
    });
  });

  test("a thread follows its line, is outdated when the line changes, and is resolved by a writer", async () => {
    const { sandbox, app, person, commit } = await underReview();
    await person.review(
      1,
      "Two things",
      [5, 25].map((line) => ({ path: "a.txt", line, body: "Hm" })),
    );
    await commit("work", { "a.txt": numbered({ 5: "5\nand more", 25: "twenty-five" }) });
    const first = (await app.pulls.listReviewComments(pull)).data[0]!.id;
    const reader = new Person({ sandbox, settle: sandbox.idle }, sandbox.addUser("reader", "read"));
    await expect(reader.resolveThread(1, first)).rejects.toMatchObject({ errors: [{ type: "FORBIDDEN" }] });
    await person.resolveThread(1, first);
    const threads = await askPull(app, "reviewThreads(first: 9) { nodes { isResolved isOutdated line originalLine } }");
    expect(threads.reviewThreads.nodes).toEqual([
      { isResolved: true, isOutdated: true, line: null, originalLine: 5 },
      { isResolved: false, isOutdated: false, line: 26, originalLine: 25 },
    ]);
  });

  test("a review is requested of collaborators, until they give it", async () => {
    const { sandbox, app, person } = await underReview();
    sandbox.addUser("stranger", "none");
    const request = (login: string) => statusOf(app.pulls.requestReviewers({ ...pull, reviewers: [login] }));
    const waiting = async () => (await app.pulls.get(pull)).data.requested_reviewers!.map(({ login }) => login);
    expect([await request("stranger"), await request("briefwright[bot]"), await request("maintainer")]).toEqual([
      422, 422, 201,
    ]);
    expect(await waiting()).toEqual(["maintainer"]);
    await person.review(1, "Good", [], "APPROVE");
    expect(await waiting()).toEqual([]);
  });

  test("the conversation, the viewer, a new base and a forced head", async () => {
    const { sandbox, app, person, commit } = await underReview();
    await person.comment(1, "Hello");
    expect(await askPull(app, "title body comments(last: 1) { nodes { body } }")).toEqual({
      title: "work",
      body: "Why",
      comments: { nodes: [{ body: "Hello" }] },
    });
    expect(await app.graphql("{ viewer { login databaseId } }")).toEqual({
      viewer: { login: "briefwright[bot]", databaseId: 2 },
    });
    await commit("release", { b: "b" });
    await person.retarget(1, "release");
    expect(sandbox.deliveries.at(-1)!.payload).toMatchObject({
      action: "edited",
      changes: { base: { ref: { from: "main" } } },
    });
    await commit("release", { "a.txt": numbered({ 5: "cinq" }) });
    const mergeable = async () => (await askPull(app, "mergeable")).mergeable;
    expect([await mergeable(), await mergeable()]).toEqual(["UNKNOWN", "CONFLICTING"]);
    const sha = await commit("fresh", { c: "c" });
    const move = (force: boolean) => statusOf(app.git.updateRef({ ...repo, ref: "heads/work", sha, force }));
    expect([await move(false), await move(true)]).toEqual([422, 200]);
    const merged = await app.pulls.merge({
      ...pull,
      merge_method: "squash",
      commit_title: "feat: c",
      commit_message: "Why",
    });
    expect((await app.git.getCommit({ ...repo, commit_sha: merged.data.sha })).data.message).toBe("feat: c\n\nWhy");
  });

  test("a rebase makes each commit again", async () => {
    const { app, person, commit, read } = await underReview();
    const head = await commit("work", { c: "c" }, { message: "Second" });
    await commit("main", { "a.txt": numbered({ 15: "fifteen" }) }, { message: "Meanwhile" });
    await person.merge(1, "rebase");
    const commits = (await app.repos.listCommits(repo)).data.slice(0, 3);
    expect(commits.map((made) => made.commit.message)).toEqual(["Second", "Change files", "Meanwhile"]);
    expect(commits[0]!.sha).not.toBe(head);
    expect(await read("a.txt")).toBe(numbered({ 5: "five", 15: "fifteen", 25: "twenty-five" }));
  });

  test("a CI job is a check run with the job's id, and its log can be fetched", async () => {
    const ci =
      'on: pull_request\njobs:\n  unit:\n    runs-on: x\n    steps:\n      - run: echo "::error file=a::It broke"; exit 3\n';
    const files = { "a.txt": numbered(), ".github/workflows/ci.yml": ci };
    const { sandbox, app, bot } = await underReview({ files, workflows: ["ci.yml"] });
    await sandbox.idle();
    const { commits } = await askPull(
      app,
      `commits(last: 1) { nodes { commit { statusCheckRollup { contexts(first: 9) { nodes {
        ... on CheckRun { databaseId conclusion summary text checkSuite { app { slug } } } } } } } } }`,
    );
    const [check] = commits.nodes[0].commit.statusCheckRollup.contexts.nodes;
    expect(check).toMatchObject({ conclusion: "FAILURE", checkSuite: { app: { slug: "github-actions" } } });
    const job = { ...repo, job_id: check.databaseId };
    expect((await app.actions.downloadJobLogsForWorkflowRun(job)).data).toMatch(
      /^\d{4}-\S+Z ##\[error\]It broke\n\S+Z ##\[error\]Process completed with exit code 3\.$/m,
    );
    expect(await statusOf((await bot({ checks: "read" })).actions.downloadJobLogsForWorkflowRun(job))).toBe(403);
  });
});
