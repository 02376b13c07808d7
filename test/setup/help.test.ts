import { expect, it } from "vitest";
import { cliCommands } from "../../src/cli/table.ts";
import { briefwright } from "../support/cli.ts";
import { temporaryFolder } from "../support/repository.ts";

it("every command has --help, with an example of itself that uses only its own flags", async () => {
  const cwd = temporaryFolder();
  for (const name of Object.keys(cliCommands)) {
    const { exitCode, stdout } = await briefwright([name, "--help"], { cwd });
    const [, usage = "", example = ""] =
      /^Usage: briefwright (.*)\n\n.+\n\nExample: briefwright (.*)\n$/.exec(stdout) ?? [];
    expect([exitCode, usage.split(" ")[0], example.split(" ")[0]]).toEqual([0, name, name]);
    for (const flag of example.match(/--[\w-]+/g) ?? []) expect(`${usage} --json`).toContain(flag);
  }
});
