import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { git } from "../../src/system/git.ts";
import { withTempDir } from "../../src/system/temp.ts";
import { repo, sandboxWithClients, statusOf, WORKFLOW } from "./clients.ts";

function remote(sandbox, token: string) {
  return `${sandbox.url.replace("//", `//x-access-token:${token}@`)}/${sandbox.repo}.git`;
}

async function commitFile(dir: string, name: string, content: string | Buffer = name) {
  writeFileSync(join(dir, name), content);
  await git(dir, ["add", name]);
  await git(dir, ["commit", "-m", `Add ${name}`]);
}

describe("git", () => {
  test("what the API writes, git reads: modes, binary files, deletions and odd names", async () => {
    const { sandbox, token, user } = await sandboxWithClients({
      defaultBranch: "release/2.x",
      files: { "old/only": "x", "lib.js": "" },
    });
    const bytes = Buffer.from([0, 255, 10]);
    const blob = (await user.git.createBlob({ ...repo, content: bytes.toString("base64"), encoding: "base64" })).data
      .sha;
    expect((await user.git.getBlob({ ...repo, file_sha: blob })).data.size).toBe(3);
    const parent = (await user.repos.getBranch({ ...repo, branch: "release/2.x" })).data.commit;
    const base_tree = parent.commit.tree.sha;
    const gone = { path: "old/only", mode: "100644", sha: null } as const;
    const entries = [gone, { path: "lib/注文 1", mode: "100755", sha: blob } as const];
    const tree = (await user.git.createTree({ ...repo, base_tree, tree: entries })).data.sha;
    expect(await statusOf(user.git.createTree({ ...repo, base_tree: tree, tree: [gone] }))).toBe(422);
    const listing = (await user.git.getTree({ ...repo, tree_sha: tree, recursive: "1" })).data.tree;
    expect(listing.map(({ path }) => path)).toEqual(["lib.js", "lib", "lib/注文 1"]);
    const { sha } = (await user.git.createCommit({ ...repo, message: "Move", tree, parents: [parent.sha] })).data;
    await user.git.updateRef({ ...repo, ref: "heads/release/2.x", sha });
    expect((await user.git.getCommit({ ...repo, commit_sha: sha })).data.verification.verified).toBe(true);
    await withTempDir(async (dir) => {
      await git(dir, ["clone", remote(sandbox, token), "."]);
      await git(dir, ["fsck", "--strict"]);
      expect(await git(dir, ["branch", "--show-current"])).toBe("release/2.x");
      expect(readFileSync(join(dir, "lib/注文 1"))).toEqual(bytes);
      expect(statSync(join(dir, "lib/注文 1")).mode & 0o100).toBeTruthy();
    });
  });

  test("refs move only forwards, and their names must be free", async () => {
    const { user, commit } = await sandboxWithClients();
    const [one, other] = [await commit("x/1", { b: "1" }), await commit("x/10", { b: "10" })];
    const create = (name: string) => statusOf(user.git.createRef({ ...repo, ref: `refs/heads/${name}`, sha: one }));
    for (const name of ["x/1", "x", "x/1/y", "a..b", "../../escape", "a b", "a.lock"])
      expect(await create(name)).toBe(422);
    await expect(user.git.updateRef({ ...repo, ref: "heads/x/1", sha: other })).rejects.toThrow("not a fast forward");
    await user.git.updateRef({ ...repo, ref: "heads/x/1", sha: other, force: true });
    expect((await user.git.listMatchingRefs({ ...repo, ref: "heads/x/1" })).data).toHaveLength(2);
    for (const ref of ["heads/x/1", "heads/x/10"]) await user.git.deleteRef({ ...repo, ref });
    expect(await statusOf(user.git.deleteRef({ ...repo, ref: "heads/x/1" }))).toBe(422);
    expect(await create("x")).toBe(201);
    expect((await user.repos.listBranches(repo)).data.map(({ name }) => name)).toEqual(["main", "x"]);
  });

  test("contents need the old blob, and history and comparisons follow", async () => {
    const { user, read, commit } = await sandboxWithClients();
    await commit("side", { "a.txt": "one\n2\nthree\n" });
    const file = { ...repo, path: "docs/new.md", message: "Write", content: btoa("new") };
    const { data } = await user.repos.createOrUpdateFileContents(file);
    expect(await read("docs/new.md")).toBe("new");
    expect((await user.repos.getContent({ ...repo, path: file.path })).data).toMatchObject({ content: file.content });
    expect((await user.repos.getContent({ ...repo, path: "" })).data).toMatchObject([
      { type: "file" },
      { type: "dir" },
    ]);
    expect(await statusOf(user.repos.createOrUpdateFileContents(file))).toBe(422);
    expect(await statusOf(user.repos.createOrUpdateFileContents({ ...file, sha: "0".repeat(40) }))).toBe(409);
    await user.repos.deleteFile({ ...repo, path: file.path, message: "Remove", sha: data.content?.sha ?? "" });
    const history = (await user.repos.listCommits({ ...repo, per_page: 2 })).data;
    expect(history.map((entry) => entry.commit.message)).toEqual(["Remove", "Write"]);
    expect((await user.repos.getCommit({ ...repo, ref: "main" })).data.files).toMatchObject([{ status: "removed" }]);
    expect((await user.repos.compareCommitsWithBasehead({ ...repo, basehead: "main...side" })).data).toMatchObject({
      status: "diverged",
      ahead_by: 1,
      behind_by: 2,
      files: [{ filename: "a.txt", additions: 1, deletions: 1, patch: "@@ -1,3 +1,3 @@\n one\n-two\n+2\n three" }],
    });
  });

  test("pushes obey the token and the rules, and move pull requests", async () => {
    const { sandbox, token, user, installationToken, commit, openPull, events } = await sandboxWithClients();
    const inner = await commit("work", { b: "1" });
    await commit("work", { b: "2" });
    await openPull("work");
    const reader = remote(sandbox, await installationToken({ contents: "read" }));
    await withTempDir(async (dir) => {
      await git(dir, ["init"]);
      await expect(git(dir, ["ls-remote", remote(sandbox, "unknown")])).rejects.toThrow("Authentication failed");
      await git(dir, ["fetch", "--depth=1", reader, inner]);
      await git(dir, ["fetch", "--depth=1", reader, "refs/pull/1/head"]);
      await git(dir, ["checkout", "FETCH_HEAD"]);
      await git(dir, ["mv", "a.txt", "moved.txt"]);
      await commitFile(dir, "c");
      const push = (url: string) => git(dir, ["push", url, "HEAD:refs/heads/work"]);
      await expect(push(reader)).rejects.toThrow("403");
      sandbox.settings.requireSignedCommits = true;
      await expect(push(remote(sandbox, token))).rejects.toThrow("verified signatures");
      await commit("signed", { d: "d" });
      sandbox.settings.requireSignedCommits = false;
      await push(remote(sandbox, token));
    });
    expect(events().slice(-2)).toEqual(["push", "pull_request.synchronize"]);
    expect((await user.pulls.listFiles({ ...repo, pull_number: 1 })).data).toMatchObject([
      { filename: "b", status: "added" },
      { filename: "c", status: "added" },
      { filename: "moved.txt", previous_filename: "a.txt", status: "renamed" },
    ]);
  });

  test("an app cannot write workflows, but may merge a person's change to them", async () => {
    const { bot, commit } = await sandboxWithClients();
    const by = await bot();
    await expect(commit("bot", { [WORKFLOW]: "" }, { by })).rejects.toThrow("`workflows` permission");
    await commit("bot", { b: "b" }, { by });
    await commit("main", { ".github/workflows/ci.yml": "" });
    expect(await statusOf(by.repos.merge({ ...repo, base: "bot", head: "main" }))).toBe(201);
  });

  test("a source gives its committed HEAD, even when shallow, detached or a linked work tree", async () => {
    await withTempDir(async (dir) => {
      const [origin, shallow, linked, built] = ["origin", "shallow", "linked", "built"].map((name) =>
        join(dir, name),
      ) as [string, string, string, string];
      await git(dir, ["init", "-b", "trunk", origin]);
      await commitFile(origin, "first");
      await commitFile(origin, ".gitignore", "dist\n");
      await git(dir, ["clone", "--depth=1", `file://${origin}`, shallow]);
      await git(shallow, ["worktree", "add", "--detach", linked]);
      writeFileSync(join(linked, "first"), "uncommitted");
      mkdirSync(built);
      writeFileSync(join(built, "main.js"), "built");

      const plain = await sandboxWithClients({ source: origin, files: {} });
      expect(plain.sandbox.defaultBranch).toBe("trunk");
      expect((await plain.user.repos.listCommits(repo)).data[0]?.sha).toBe(await git(origin, ["rev-parse", "HEAD"]));
      const { sandbox, token, user, read, commit } = await sandboxWithClients({
        source: linked,
        copyDirs: { dist: built },
      });
      expect([sandbox.defaultBranch, await read("first"), await read("dist/main.js")]).toEqual([
        "main",
        "first",
        "built",
      ]);
      await commit("side", { b: "b" });
      await commit("main", { c: "c" });
      await user.repos.merge({ ...repo, base: "main", head: "side" });
      await git(dir, ["clone", remote(sandbox, token), "copy"]);
      expect(await git(join(dir, "copy"), ["rev-list", "--count", "HEAD"])).toBe("5");
      expect(await git(linked, ["status", "--short"])).toBe(" M first");
      await expect(sandboxWithClients({ source: built })).rejects.toThrow("is not a git repository");
    });
  });
});
