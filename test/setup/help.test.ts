import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { helpFor } from "../../src/cli/help.ts";
import { cliCommands } from "../../src/cli/table.ts";
import { scenarios } from "../../src/sandbox/demo/scenarios.ts";
import { briefwright, projectRoot } from "../support/cli.ts";
import { temporaryFolder } from "../support/repository.ts";

const flagsIn = (text) => [...new Set<string>(text.match(/--[\w-]+/g) ?? [])].sort();

/** The keys of the object that the command hands to `parseFlags`. */
function acceptedFlags(name) {
  const source = readFileSync(`${projectRoot}src/cli/commands/${name}.ts`, "utf8");
  const [, declared] = /parseFlags\(args, (\{.*?\})\);/s.exec(source)!;
  return [...declared!.matchAll(/([\w-]+)"?: (?:\{ \.\.\.)?(?:TEXT|SWITCH)/g)].map(([, flag]) => `--${flag}`).sort();
}

it.for(Object.entries(cliCommands))(
  "the help of %s explains each flag that it takes on a line of its own",
  async ([name, command]) => {
    const accepted = acceptedFlags(name);
    const explained = (await helpFor(command)).match(/(?<=^ {2})--[\w-]+(?=.* {2}[A-Z])/gm)!;
    expect(explained.sort()).toEqual([...accepted, "--json"].sort());
    expect(flagsIn(command.usage)).toEqual(accepted);
    expect(accepted).toEqual(expect.arrayContaining(flagsIn(command.example)));
    expect([command.usage, command.example].map((text) => text.split(" ")[0])).toEqual([name, name]);
  },
);

it("--help works outside a repository, and lists the demo's scenarios", async () => {
  const { exitCode, stdout } = await briefwright(["demo", "--help"], { cwd: temporaryFolder() });
  expect(exitCode).toBe(0);
  for (const [name, { about }] of Object.entries(scenarios))
    expect(stdout).toMatch(new RegExp(`^  ${name} +${about}$`, "m"));
});
