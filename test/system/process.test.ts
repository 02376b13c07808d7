import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runProcess } from "../../src/system/process.ts";
import { temporaryFolder } from "../support/repository.ts";

test.each([
  ["is missing", { program: "/no/such/program" }, "ENOENT"],
  ["has a zero byte in an argument", { argument: "a\0b" }, "null bytes"],
  ["has an argument that is too long", { argument: "a".repeat(3_000_000) }, "E2BIG"],
  ["has a file for its working directory", { folder: "file" }, "ENOTDIR"],
])("a program that %s is reported as not started", async (_, given: Record<string, string>, cause) => {
  const { program = process.execPath, argument = "--version", folder = "" } = given;
  const root = temporaryFolder();
  writeFileSync(join(root, "file"), "");
  const result = await runProcess(program, [argument], { cwd: join(root, folder), env: {}, timeoutMs: 60_000 });
  expect(result).toMatchObject({ ending: "not-started", exitCode: null, output: expect.stringContaining(cause) });
});
