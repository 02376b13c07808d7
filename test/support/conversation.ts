import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { documentPath, featureBranch, taskBranch } from "../../src/documents/paths.ts";
import { serialize } from "../../src/host/stored.ts";
import { Person } from "../../src/sandbox/demo/person.ts";
import {
  type AgentCall,
  type AgentReply,
  criteriaIn,
  startScriptedAgent,
} from "../../src/sandbox/demo/scripted-agent.ts";
import { actionInProcess } from "./action-in-process.ts";
import { CLEAR_REQUEST, PLAIN_REPOSITORY, planOf, type TaskSettings } from "./plans.ts";
import { type Hosting, type SandboxOptions, startHosted } from "./sandbox.ts";

export { CLEAR_REQUEST, PLAIN_REPOSITORY, planOf };

/** Holds a scripted agent until the test lets it go on. */
export function gate() {
  let open = () => {};
  let arrive = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  const reached = new Promise<void>((resolve) => (arrive = resolve));
  return {
    open,
    reached,
    wait() {
      arrive();
      return opened;
    },
  };
}

interface Setting extends SandboxOptions {
  hosting?: Hosting;
  config?: object;
  tasks?: Record<string, TaskSettings>;
  /** Where the scripted agent departs from planning `tasks` and doing each of them. */
  agent?: (call: AgentCall) => AgentReply | false | undefined | Promise<AgentReply | false | undefined>;
}

/** A sandbox with Briefwright installed, a scripted agent, a maintainer and one issue. It closes with the test. */
export async function conversation({
  hosting = "app",
  config,
  tasks = { T1: {}, T2: {} },
  agent: departure,
  ...options
}: Setting = {}) {
  const agent = await startScriptedAgent(async (call) => {
    const reply = await departure?.(call);
    if (reply) return reply;
    if (call.job === "plan")
      return {
        result: {
          plan: planOf(
            tasks,
            criteriaIn(call.prompt).map(({ id }) => id),
          ),
        },
      };
    return call.job === "task"
      ? { files: { [`notes/${call.task}.txt`]: "finished\n" }, result: { summary: `Wrote ${call.task}.` } }
      : {};
  });
  const configText = stringify({ agent: { command: agent.command }, review: false, ...config });
  const hosted = await startHosted(hosting, {
    // The app publishes for itself unless a test says otherwise, which saves a runner job for each run.
    vars: hosting === "app" ? { BRIEFWRIGHT_PUBLISH: "app" } : {},
    runAction: actionInProcess,
    ...options,
    files: {
      ...PLAIN_REPOSITORY,
      [CONFIG_PATH]: configText,
      ...options.files,
    },
  });
  onTestFinished(() => hosted.close().finally(agent.close));
  const { sandbox } = hosted;
  const person = (login, role, traits?) => new Person(hosted, sandbox.addUser(login, role, traits));
  const maintainer = person("maintainer", "write");

  function on(issue: number) {
    const target = { ...maintainer.names, issue_number: issue };
    // With the names that the stored file uses as well.
    const state = async () => {
      const read = (await maintainer.state(issue))!;
      return read && { ...JSON.parse(serialize(read)), ...read };
    };
    const task = async (id) => (await state()).tasks.find((candidate) => candidate.id === id)!;
    const botComments = async () =>
      (
        await maintainer.octokit.paginate(maintainer.octokit.rest.issues.listComments, { ...target, per_page: 100 })
      ).filter(({ user }) => /^(briefwright|github-actions)\[bot]$/.test(user?.login ?? ""));
    const isStatus = ({ id }, stored) => id === stored?.statusComment;
    const replies = async () => {
      const stored = await maintainer.state(issue).catch(() => null);
      return (await botComments()).filter((comment) => !isStatus(comment, stored)).map(({ body }) => body!);
    };
    const branch = async (id?) =>
      id ? taskBranch((await state()).feature, id) : featureBranch((await state()).feature);
    const path = async (name) => documentPath((await state()).feature, name);
    /** Comments, and returns what the bot said in new comments. */
    async function say(body, who = maintainer) {
      const before = (await replies()).length;
      await who.comment(issue, body);
      return (await replies()).slice(before).join("\n");
    }
    return {
      issue,
      target,
      state,
      task,
      replies,
      branch,
      path,
      say,
      /** Comments without waiting for the runs that are under way. */
      send: (body) => maintainer.octokit.rest.issues.createComment({ ...target, body }),
      phase: async () => (await state())?.phase ?? "untracked",
      statuses: async () => Object.fromEntries((await state()).tasks.map(({ id, status }) => [id, status])),
      lastReply: async () => (await replies()).at(-1),
      status: async () => {
        const stored = await state();
        return (await botComments()).find((comment) => isStatus(comment, stored))?.body;
      },
      labels: async () => (await maintainer.octokit.rest.issues.listLabelsOnIssue(target)).data.map(({ name }) => name),
      document: async (name) => (await maintainer.file(await branch(), await path(name)))?.text ?? "",
      async edit(name, change) {
        const { text } = (await maintainer.file(await branch(), await path(name)))!;
        await maintainer.commitFile(await branch(), await path(name), change(text));
      },
      pull: async (id?) =>
        (
          await maintainer.octokit.rest.pulls.get({
            ...maintainer.names,
            pull_number: (id ? await task(id) : await state()).pull!,
          })
        ).data,
      async checks(id?) {
        const runs = await maintainer.checkRuns(await branch(id));
        return Object.fromEntries(
          runs.filter(({ external_id }) => external_id?.startsWith("briefwright:")).map((run) => [run.name, run]),
        );
      },
      async merge(...ids) {
        for (const id of ids) await maintainer.merge((await task(id)).pull!);
      },
      async approved() {
        await say("/brief plan");
        await say("/brief approve");
      },
    };
  }

  const open = async (title = "Greet visitors", body = CLEAR_REQUEST, author = maintainer) =>
    on(await author.openIssue(title, body));
  const calls = (job, id?) => agent.calls.filter((call) => call.job === job && (!id || call.task === id));
  return {
    ...hosted,
    ...(await open()),
    open,
    on,
    person,
    maintainer,
    calls,
    configText,
    api: maintainer.octokit.rest,
    names: maintainer.names,
  };
}

export const conclusions = (checks) =>
  Object.fromEntries(Object.entries<any>(checks).map(([name, run]) => [name, run.conclusion]));
export const ALL_GREEN = { proof: "success", checks: "success", guard: "success" };
