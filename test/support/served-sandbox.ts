import { Person } from "../../src/sandbox/demo/person.ts";
import { serving } from "./cli.ts";

/** `briefwright sandbox` as a process, used only through what it prints. */
export async function servedSandbox(flags: string[], env = {}) {
  const { stdout, stop } = await serving(["sandbox", "--json", ...flags], /\n/, { env });
  const found = JSON.parse(stdout);
  const sandbox = { apiUrl: found.api_url, repo: found.repo } as any;
  return { ...found, stop, maintainer: new Person({ sandbox, settle: () => Promise.resolve() }, found.token) };
}
