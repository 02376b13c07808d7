import { expect, it, onTestFinished } from "vitest";
import { addedFiles } from "../../src/sandbox/git/added-files.ts";
import { diffByGit } from "../../src/sandbox/git/diff.ts";
import { editTree } from "../../src/sandbox/git/trees.ts";
import { startSandbox } from "../../src/sandbox/sandbox.ts";

it("a diff that only adds text files is git's own, and any other is left to git", async () => {
  const { world, close } = await startSandbox();
  onTestFinished(close);
  const { git } = world;
  const treeOf = (base: string | undefined, files: Record<string, string | null>, mode = "100644") =>
    editTree(
      git,
      base,
      Object.entries(files).map(([path, text]) => ({
        path,
        mode,
        sha: text === null ? null : git.write("blob", Buffer.from(text)),
      })),
    );
  const base = treeOf(undefined, { "a/old.txt": "old\n", "z.txt": "z\n" });

  const added = treeOf(base, { "a/new.txt": "one\n", "a.txt": "é\r\n\n+x\n", "b/c/d e.txt": "old\n", "a-b": "\n" });
  expect(addedFiles(git, base, added)).toHaveLength(4);
  expect(addedFiles(git, base, added)).toEqual(diffByGit(git, [base, added]));

  const others = [
    { "z.txt": "y\n" },
    { "a/old.txt": null, moved: "old\n" },
    { empty: "" },
    { open: "x" },
    { binary: "\0\n" },
  ];
  const trees = [...others.map((files) => treeOf(base, files)), treeOf(base, { "z.txt": "z\n" }, "100755")];
  expect(trees.map((tree) => addedFiles(git, base, tree))).toEqual(trees.map(() => null));
});
