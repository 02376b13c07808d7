import { describe, expect, test } from "vitest";
import { repo, sandboxWithClients, statusOf } from "./clients.ts";

describe("pull requests", () => {
  test("merges are real: both sides are kept and conflicts are refused", async () => {
    const { sandbox, token, user, commit, openPull, read } = await sandboxWithClients();
    await commit("top", { "a.txt": "1\ntwo\nthree\n" });
    const bottom = await commit("bottom", { "a.txt": "one\ntwo\n3\n" });
    await commit("clash", { "a.txt": "uno\ntwo\nthree\n" });
    for (const head of ["top", "bottom", "clash"]) await openPull(head);
    const headers = { authorization: `Bearer ${token}` };
    const bare = await fetch(`${sandbox.apiUrl}/repos/${sandbox.repo}/pulls/1/merge`, { method: "PUT", headers });
    expect(await bare.json()).toMatchObject({ merged: true });
    expect(await statusOf(user.pulls.merge({ ...repo, pull_number: 1 }))).toBe(405);
    expect(await statusOf(user.pulls.merge({ ...repo, pull_number: 2, sha: "0".repeat(40) }))).toBe(409);
    const { sha } = (await user.pulls.merge({ ...repo, pull_number: 2, sha: bottom, merge_method: "squash" })).data;
    expect(await read("a.txt")).toBe("1\ntwo\n3\n");
    expect((await user.repos.getCommit({ ...repo, ref: sha })).data.parents).toHaveLength(1);
    expect((await user.pulls.get({ ...repo, pull_number: 2 })).data).toMatchObject({
      merged: true,
      merge_commit_sha: sha,
      commits: 1,
    });
    const mergeable = async () => (await user.pulls.get({ ...repo, pull_number: 3 })).data.mergeable;
    expect([await mergeable(), await mergeable()]).toEqual([null, false]);
    expect(await statusOf(user.pulls.merge({ ...repo, pull_number: 3 }))).toBe(405);
    const mergeInto = (base: string, head: string) => statusOf(user.repos.merge({ ...repo, base, head }));
    expect([await mergeInto("main", "clash"), await mergeInto("main", "top"), await mergeInto("top", bottom)]).toEqual([
      409, 204, 201,
    ]);
  });

  test("closing keywords act only on the default branch", async () => {
    const { user, commit, openPull } = await sandboxWithClients();
    for (const title of ["By body", "By commit", "By a task's body"]) await user.issues.create({ ...repo, title });
    await commit("feature", { b: "b" });
    await commit("task", { c: "c" }, { message: "Fixes #2" });
    const open = async () => (await user.issues.listForRepo(repo)).data.map(({ number }) => number);
    await user.pulls.merge({
      ...repo,
      pull_number: (await openPull("task", { base: "feature", body: "Closes #3" })).number,
    });
    expect(await open()).toEqual([3, 2, 1]);
    await user.pulls.merge({
      ...repo,
      pull_number: (await openPull("feature", { body: "closes #1, not `closes #3`" })).number,
    });
    expect(await open()).toEqual([3]);
  });

  test("opening, listing, editing, closing and reviewing", async () => {
    const { user, bot, commit, openPull, events } = await sandboxWithClients();
    const by = await bot();
    const pull = { ...repo, pull_number: 1 };
    await commit("work", { b: "b" });
    await commit("other", { c: "c" });
    await openPull("work", { draft: true }, by);
    for (const head of ["work", "main", "absent"]) await expect(openPull(head)).rejects.toMatchObject({ status: 422 });
    expect(await statusOf(user.pulls.merge(pull))).toBe(405);
    expect((await user.pulls.list({ ...repo, head: "sandbox:work" })).data).toHaveLength(1);
    expect((await user.pulls.list({ ...repo, head: "sandbox:other" })).data).toHaveLength(0);
    expect((await user.pulls.listCommits(pull)).data).toHaveLength(1);
    expect((await user.issues.get({ ...repo, issue_number: 1 })).data.pull_request).toBeDefined();

    expect(await statusOf(by.pulls.createReview({ ...pull, event: "APPROVE" }))).toBe(422);
    const review = (path: string) =>
      user.pulls.createReview({
        ...pull,
        event: "REQUEST_CHANGES",
        body: "No",
        comments: [{ path, line: 1, body: "Here" }],
      });
    expect([await statusOf(review("a.txt")), await statusOf(review("b"))]).toEqual([422, 200]);
    expect((await user.pulls.listReviews(pull)).data).toMatchObject([{ state: "CHANGES_REQUESTED" }]);
    expect((await user.pulls.listReviewComments(pull)).data).toMatchObject([{ path: "b", line: 1, body: "Here" }]);

    await user.issues.addLabels({ ...repo, issue_number: 1, labels: ["x"] });
    await user.issues.createComment({ ...repo, issue_number: 1, body: "On a pull request" });
    await user.pulls.update({ ...pull, state: "closed", title: "Later" });
    await user.pulls.update({ ...pull, state: "open", base: "other" });
    await user.git.deleteRef({ ...repo, ref: "heads/work" });
    expect(await statusOf(user.pulls.update({ ...pull, state: "open" }))).toBe(422);
    const actions = ["opened", "labeled", "closed", "edited", "edited", "reopened", "closed"];
    expect(events().filter((name) => name.startsWith("pull_request."))).toEqual(
      actions.map((action) => `pull_request.${action}`),
    );
  });
});
