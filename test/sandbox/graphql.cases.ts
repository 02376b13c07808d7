import { isEnumType, isInputObjectType, isObjectType } from "graphql";
import { describe, expect, test } from "vitest";
import { schema } from "../../src/sandbox/graphql/schema.ts";
import { githubSchema } from "../support/openapi.ts";
import { repo, sandboxWithClients } from "./clients.ts";

const inRepository = (fields: string) => `{ repository(owner: "sandbox", name: "project") { ${fields} } }`;
const ask = async (client, fields: string) => (await client.graphql(inRepository(fields))).repository;

function signatures(type): string[] {
  if (isEnumType(type)) return type.getValues().map(({ name }) => `${type.name}.${name}`);
  if (!isObjectType(type) && !isInputObjectType(type)) return [];
  return Object.values(type.getFields()).flatMap((field) => [
    `${type.name}.${field.name}: ${field.type}`,
    ...(field.args ?? []).map((argument) => `${type.name}.${field.name}(${argument.name}: ${argument.type})`),
  ]);
}

describe("GraphQL", () => {
  test("every field has GitHub's name and type", () => {
    const types = Object.values(schema.getTypeMap());
    const real = new Set(types.flatMap(({ name }) => signatures(githubSchema().getType(name))));
    expect(real).toContain("Issue.number: Int!");
    expect(types.flatMap(signatures).filter((signature) => !real.has(signature))).toEqual([]);
  });

  test("an issue, with its comments paged backwards", async () => {
    const { sandbox, client, user, bot } = await sandboxWithClients();
    const app = await bot();
    const issue = { ...repo, issue_number: 1 };
    await user.issues.create({ ...repo, title: "Ask", labels: ["go"] });
    await client(sandbox.addUser("deleted", "none", { missing: true })).issues.createComment({
      ...issue,
      body: "first",
    });
    const { id } = (await app.issues.createComment({ ...issue, body: "second" })).data;
    await user.issues.updateComment({ ...repo, comment_id: id, body: "edited" });
    const comments =
      "{ pageInfo { hasPreviousPage startCursor } nodes { fullDatabaseId body author { __typename login } editor { login } } }";
    const timeline =
      "timelineItems(last: 5, itemTypes: [LABELED_EVENT]) { nodes { ... on LabeledEvent { actor { login } label { name } } } }";
    const newest = (await ask(app, `issue(number: 1) { state comments(last: 1) ${comments} ${timeline} }`)).issue;
    expect(newest.timelineItems.nodes).toEqual([{ actor: { login: "maintainer" }, label: { name: "go" } }]);
    expect(newest.comments).toMatchObject({
      pageInfo: { hasPreviousPage: true },
      nodes: [
        {
          fullDatabaseId: String(id),
          author: { __typename: "Bot", login: "briefwright" },
          editor: { login: "maintainer" },
        },
      ],
    });
    const older = await ask(
      app,
      `issue(number: 1) { comments(last: 9, before: "${newest.comments.pageInfo.startCursor}") ${comments} }`,
    );
    expect(older.issue.comments).toMatchObject({
      pageInfo: { hasPreviousPage: false },
      nodes: [{ body: "first", author: null }],
    });
    await expect(ask(app, "issue(number: 2) { title }")).rejects.toMatchObject({
      data: { repository: { issue: null } },
      errors: [{ type: "NOT_FOUND", path: ["repository", "issue"] }],
    });
    await expect(ask(app, "issue(number: 1) { labels(first: 101) { totalCount } }")).rejects.toThrow("exceeds");
    await expect(ask(await bot({ contents: "read" }), "issue(number: 1) { title }")).rejects.toMatchObject({
      errors: [{ type: "FORBIDDEN" }],
    });
  });

  test("files, and commits by compare-and-swap", async () => {
    const { sandbox, user, read } = await sandboxWithClients({
      files: { "d/big": "x".repeat(600_000), "d/binary": Buffer.from([0]) },
    });
    const found = await ask(
      user,
      `defaultBranchRef { target { oid } } absent: object(expression: "main:absent") { oid }
      object(expression: "main:d") { ... on Tree { entries { path mode object { ... on Blob { isBinary isTruncated } } } } }`,
    );
    expect(found.absent).toBeNull();
    expect(found.object.entries).toEqual([
      { path: "d/big", mode: 0o100644, object: { isBinary: false, isTruncated: true } },
      { path: "d/binary", mode: 0o100644, object: { isBinary: true, isTruncated: false } },
    ]);
    const input = {
      branch: { repositoryNameWithOwner: sandbox.repo, branchName: "main" },
      expectedHeadOid: found.defaultBranchRef.target.oid,
      message: { headline: "Save" },
      fileChanges: { additions: [{ path: "state.json", contents: btoa("saved") }], deletions: [{ path: "d/big" }] },
    };
    const save = () =>
      user.graphql(
        "mutation($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }",
        { input },
      );
    await save();
    await expect(save()).rejects.toMatchObject({ errors: [{ type: "STALE_DATA" }] });
    expect(await read("state.json")).toBe("saved");
    const head =
      'ref(qualifiedName: "refs/heads/main") { target { ... on Commit { history(first: 1) { nodes { message } } file(path: "d/big") { oid } } } }';
    await expect(ask(user, head)).rejects.toMatchObject({
      data: { repository: { ref: { target: { file: null, history: { nodes: [{ message: "Save" }] } } } } },
      errors: [{ type: "NOT_FOUND" }],
    });
  });

  test("a pull request, from draft to merged", async () => {
    const { user, bot, commit, openPull } = await sandboxWithClients();
    const app = await bot();
    const sha = await commit("work", { b: "b" });
    const { node_id } = await openPull("work", {}, app);
    await app.checks.create({ ...repo, name: "proof", head_sha: sha, conclusion: "success", external_id: "x" });
    await user.repos.createCommitStatus({ ...repo, sha, state: "failure", context: "ci" });
    await user.pulls.createReview({ ...repo, pull_number: 1, event: "APPROVE" });
    for (const [mutation, isDraft] of [
      ["convertPullRequestToDraft", true],
      ["markPullRequestReadyForReview", false],
    ] as const) {
      const result = await app.graphql(
        `mutation { ${mutation}(input: { pullRequestId: "${node_id}" }) { pullRequest { isDraft mergeable } } }`,
      );
      expect(result).toEqual({ [mutation]: { pullRequest: { isDraft, mergeable: "MERGEABLE" } } });
    }
    const merged = (await user.pulls.merge({ ...repo, pull_number: 1 })).data.sha;
    const { pullRequest } = await ask(
      app,
      `pullRequest(number: 1) { state mergeCommit { oid } mergedBy { login }
      reviews(last: 1) { nodes { state commit { oid } } } commits(last: 1) { nodes { commit { statusCheckRollup {
        contexts(first: 9) { nodes { ... on CheckRun { conclusion externalId } ... on StatusContext { state } } } } } } } }`,
    );
    expect(pullRequest).toMatchObject({
      state: "MERGED",
      mergeCommit: { oid: merged },
      mergedBy: { login: "maintainer" },
    });
    expect(pullRequest.reviews.nodes).toEqual([{ state: "APPROVED", commit: { oid: sha } }]);
    expect(pullRequest.commits.nodes[0].commit.statusCheckRollup.contexts.nodes).toEqual([
      { conclusion: "SUCCESS", externalId: "x" },
      { state: "FAILURE" },
    ]);
  });
});
