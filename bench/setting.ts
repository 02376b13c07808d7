import { CONFIG_PATH } from "../src/documents/config.ts";
import { documentPath, featureBranch } from "../src/documents/paths.ts";
import type { State } from "../src/engine/state.ts";
import { Person } from "../src/sandbox/demo/person.ts";
import { criteriaIn, type ScriptedAgent, startScriptedAgent } from "../src/sandbox/demo/scripted-agent.ts";
import type { LoggedRequest } from "../src/sandbox/records.ts";
import { actionInProcess } from "../test/support/action-in-process.ts";
import { CLEAR_REQUEST, PLAIN_REPOSITORY, planOf, type TaskSettings } from "../test/support/plans.ts";
import { type Hosted, type Hosting, startHosted } from "../test/support/sandbox.ts";

export interface Setting extends Hosted {
  agent: ScriptedAgent;
  maintainer: Person;
  state: () => Promise<State>;
  /** Briefs issue 1, and commits this plan for it. */
  propose: (tasks: Record<string, TaskSettings>) => Promise<void>;
  /** The API requests that Briefwright makes, under any token, while `action` runs. */
  requestsDuring: (action: () => Promise<unknown>) => Promise<LoggedRequest[]>;
}

export function isWrite({ method, route, body }: LoggedRequest): boolean {
  return route === "/graphql" ? JSON.stringify(body).startsWith('{"query":"mutation') : method !== "GET";
}

/** A GraphQL request may hold several. */
export function changesIn(requests: LoggedRequest[]): number {
  const count = ({ body }: LoggedRequest): number => JSON.stringify(body ?? "").split("(input: $input").length - 1;
  return requests
    .filter(isWrite)
    .reduce((sum, request) => sum + (request.route === "/graphql" ? count(request) : 1), 0);
}

export function isOurs({ token, route }: LoggedRequest): boolean {
  return token !== "user" && route !== "git";
}

export function jobsRun({ sandbox }: Hosted): number {
  return sandbox.runs.flatMap(({ jobs }) => jobs).filter(({ conclusion }) => conclusion !== "skipped").length;
}

/** The sandbox with the real workflow and a scripted agent. */
export async function inSetting<T>(
  hosting: Hosting,
  config: object,
  use: (setting: Setting) => Promise<T>,
): Promise<T> {
  const agent = await startScriptedAgent(({ job, task, prompt }) => {
    if (task) return { files: { [`notes/${task}.txt`]: "finished\n" }, result: { summary: `Wrote ${task}.` } };
    const ids = criteriaIn(prompt).map(({ id }) => id);
    if (job === "plan") return { result: { plan: planOf({ T1: {} }, ids) } };
    return { result: { criteria: ids.map((id) => ({ id, met: true, reason: "Scripted.", evidence: [] })) } };
  });
  const files = {
    ...PLAIN_REPOSITORY,
    [CONFIG_PATH]: JSON.stringify({ agent: { command: agent.command }, ...config }),
  };
  const hosted = await startHosted(hosting, { files, runAction: actionInProcess });
  const maintainer = new Person(hosted, hosted.sandbox.addUser("maintainer", "write"));
  const state = async (): Promise<State> => (await maintainer.state(1)) ?? Promise.reject(new Error("No state."));
  try {
    await maintainer.openIssue("Greet visitors", CLEAR_REQUEST);
    return await use({
      ...hosted,
      agent,
      maintainer,
      state,
      async propose(tasks) {
        await maintainer.comment(1, "/brief");
        const { feature } = await state();
        await maintainer.commitFile(featureBranch(feature), documentPath(feature, "plan"), planOf(tasks));
      },
      async requestsDuring(action) {
        const start = hosted.sandbox.requests.length;
        await action();
        return hosted.sandbox.requests.slice(start).filter(isOurs);
      },
    });
  } finally {
    await hosted.close().finally(agent.close);
  }
}
