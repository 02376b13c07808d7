import { describe, expect, test } from "vitest";
import { repo, sandboxWithClients, statusOf } from "./clients.ts";

const first = { ...repo, issue_number: 1 };

describe("issues and checks", () => {
  test("comments page, and are edited, reacted to and deleted", async () => {
    const { sandbox, client, user, bot, events } = await sandboxWithClients();
    await user.issues.create({ ...repo, title: "Talk" });
    const app = await bot();
    const comment_id = (await app.issues.createComment({ ...first, body: "0" })).data.id;
    for (const body of ["1", "2", "3", "4"]) await user.issues.createComment({ ...first, body });
    const all = await user.paginate(user.issues.listComments, { ...first, per_page: 2 });
    expect(all.map(({ body }) => body).join("")).toBe("01234");
    expect((await user.issues.listComments({ ...first, since: "2999-01-01T00:00:00Z" })).data).toEqual([]);
    expect((await user.issues.listCommentsForRepo({ ...repo, sort: "created", direction: "desc" })).data[0]?.body).toBe(
      "4",
    );

    const outsider = client(sandbox.addUser("outsider", "none"));
    expect(await statusOf(outsider.issues.updateComment({ ...repo, comment_id, body: "mine" }))).toBe(403);
    await user.issues.updateComment({ ...repo, comment_id, body: "ticked" });
    expect(sandbox.deliveries.at(-1)?.payload).toMatchObject({
      changes: { body: { from: "0" } },
      sender: { login: "maintainer" },
      comment: { user: { login: "briefwright[bot]", type: "Bot" } },
    });
    const react = () => statusOf(app.reactions.createForIssueComment({ ...repo, comment_id, content: "eyes" }));
    expect([await react(), await react()]).toEqual([201, 200]);
    expect((await user.reactions.listForIssueComment({ ...repo, comment_id })).data).toHaveLength(1);
    expect((await user.issues.getComment({ ...repo, comment_id })).data.reactions?.eyes).toBe(1);
    await user.issues.deleteComment({ ...repo, comment_id });
    expect(events().at(-1)).toBe("issue_comment.deleted");
    expect(await statusOf(user.issues.getComment({ ...repo, comment_id }))).toBe(404);
    expect(await statusOf(user.issues.createComment({ ...first, body: "😀".repeat(65_536) }))).toBe(201);
    expect(await statusOf(user.issues.createComment({ ...first, body: "x".repeat(65_537) }))).toBe(422);
  });

  test("labels, states and sub-issues", async () => {
    const { user, events } = await sandboxWithClients();
    await user.issues.create({ ...repo, title: "Parent", labels: ["brief:plan"] });
    const child = (await user.issues.create({ ...repo, title: "Child" })).data;
    await user.issues.addLabels({ ...first, labels: ["BRIEF:plan"] });
    expect((await user.issues.listForRepo({ ...repo, labels: "brief:plan" })).data.map(({ number }) => number)).toEqual(
      [1],
    );
    expect(await statusOf(user.issues.createLabel({ ...repo, name: "Brief:Plan" }))).toBe(422);
    expect(await statusOf(user.issues.createLabel({ ...repo, name: "x".repeat(51) }))).toBe(422);
    await user.issues.createLabel({ ...repo, name: "spare", color: "00ff00" });
    expect((await user.issues.listLabelsForRepo(repo)).data).toHaveLength(2);
    const remove = () => statusOf(user.issues.removeLabel({ ...first, name: "brief:plan" }));
    expect([await remove(), await remove()]).toEqual([200, 404]);
    expect((await user.issues.listLabelsOnIssue(first)).data).toEqual([]);

    const adopt = (sub_issue_id: number) => statusOf(user.issues.addSubIssue({ ...first, sub_issue_id }));
    expect([await adopt(child.number), await adopt(child.id), await adopt(child.id)]).toEqual([404, 201, 422]);
    expect((await user.issues.listSubIssues(first)).data.map(({ title }) => title)).toEqual(["Child"]);
    await user.issues.update({ ...first, state: "closed", body: "Done" });
    expect((await user.issues.listForRepo(repo)).data.map(({ number }) => number)).toEqual([2]);
    await user.issues.update({ ...first, state: "open" });
    const actions = ["opened", "labeled", "opened", "unlabeled", "closed", "edited", "reopened"];
    expect(events()).toEqual(actions.map((action) => `issues.${action}`));
  });

  test("check runs keep GitHub's limits, and their buttons reach the app", async () => {
    const { sandbox, user, bot, commit, events } = await sandboxWithClients();
    const app = await bot();
    const check = { ...repo, name: "proof", head_sha: await commit("work", { b: "b" }) };
    const note = { path: "b", start_line: 1, end_line: 1, annotation_level: "failure", message: "No" } as const;
    const output = { title: "Failed", summary: "Why", annotations: [note] };
    const button = { label: "Retry", description: "Try again", identifier: "retry" };
    expect(await statusOf(user.checks.create(check))).toBe(403);
    for (const excess of [
      { output: { ...output, summary: "é".repeat(40_000) } },
      { output: { ...output, annotations: Array(51).fill(note) } },
      { actions: Array(4).fill(button) },
      { actions: [{ ...button, label: "x".repeat(21) }] },
      { status: "completed" as const },
    ]) {
      expect(await statusOf(app.checks.create({ ...check, ...excess }))).toBe(422);
    }
    await app.checks.create({ ...check, conclusion: "success" });
    const check_run_id = Number((await app.checks.create({ ...check, output, actions: [button] })).data.id);
    expect(() => sandbox.pressCheckButton(check_run_id, "maintainer", "retry")).toThrow("shows no button");
    await app.checks.update({ ...repo, check_run_id, conclusion: "failure", output });
    expect((await user.checks.get({ ...repo, check_run_id })).data.status).toBe("completed");
    expect((await user.checks.listAnnotations({ ...repo, check_run_id })).data).toHaveLength(2);
    const { data } = await user.checks.listForRef({ ...repo, ref: "heads/work" });
    expect(data.check_runs.map(({ conclusion }) => conclusion)).toEqual(["failure"]);
    sandbox.pressCheckButton(check_run_id, "maintainer", "retry");
    sandbox.pressCheckButton(check_run_id, "maintainer");
    expect(events().slice(-2)).toEqual(["check_run.requested_action", "check_run.rerequested"]);
  });
});
