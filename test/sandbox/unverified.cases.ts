import { rmSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { issueToken } from "../../src/sandbox/auth.ts";
import { ACTIONS_BOT } from "../../src/sandbox/world.ts";
import { UNVERIFIED, UNVERIFIED_FOR_PEOPLE } from "../support/github/unverified.ts";
import { repo, sandboxWithClients, statusOf, WORKFLOW } from "./clients.ts";

type Clients = Awaited<ReturnType<typeof sandboxWithClients>>;

const workflow = `name: Own
run-name: Named
on:
  issues: { types: [labeled] }
  check_run: { types: [rerequested] }
  workflow_run: { workflows: [Own], types: [completed] }
  workflow_dispatch:
concurrency: one
jobs:
  wait: { runs-on: ubuntu-latest, steps: [{ run: "while [ -e $HOLD ]; do sleep 0.05; done" }] }
`;
const SWITCHES = { ...UNVERIFIED, ...UNVERIFIED_FOR_PEOPLE };
const graph = (label) => `\`\`\`mermaid\nflowchart LR\n  a["${label}"]\n\`\`\``;
const isDrawn = async (url) => (await (await fetch(url)).text()).includes("Task graph");
const first = { ...repo, issue_number: 1 };
const permissions = { metadata: "read", actions: "write", issues: "write", pull_requests: "write" } as const;

const job = ({ sandbox, client }: Clients) =>
  client(issueToken(sandbox.world, { kind: "job", account: ACTIONS_BOT, permissions, expiresAt: Infinity }));
const dispatch = (by, workflow_id = "briefwright.yml") =>
  by.actions.createWorkflowDispatch({ ...repo, workflow_id, ref: "main" });
const runsAfter = async ({ sandbox }: Clients, event) => {
  await sandbox.idle();
  return sandbox.runs.filter((run) => run.event === event).length;
};
const heardOf = async ({ events }: Clients, by) => {
  await by.issues.createComment({ ...first, body: "Hello" });
  return events().filter((event) => event === "issue_comment.created").length;
};
const pullOf = async ({ commit, openPull }: Clients, head = "topic", more = {}) => {
  await commit(head, { [`${head}.txt`]: head });
  return { ...repo, pull_number: (await openPull(head, more)).number };
};
const headOf = async ({ user }: Clients) => (await user.git.getRef({ ...repo, ref: "heads/main" })).data.object.sha;
const commitAtOnce = ({ user }: Clients, expectedHeadOid, text) =>
  user
    .graphql(
      "mutation($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }",
      {
        input: {
          branch: { repositoryNameWithOwner: "sandbox/project", branchName: "main" },
          expectedHeadOid,
          message: { headline: "Change" },
          fileChanges: { additions: [{ path: "a.txt", contents: btoa(text) }] },
        },
      },
    )
    .then(
      () => "made",
      (error) => error.errors[0].type,
    );
const createRef = async (on: Clients, ref) =>
  statusOf((await on.bot()).git.createRef({ ...repo, ref, sha: await headOf(on) }));
const stopClock = () => {
  vi.setSystemTime(Date.now());
  onTestFinished(() => void vi.useRealTimers());
};

/** For each switch: what to do, what is seen when it is on, and what when it is off. */
const PROBES: Record<keyof typeof SWITCHES, [(on: Clients) => Promise<unknown>, unknown, unknown]> = {
  deliveriesComeTwice: [(on) => heardOf(on, on.user), 2, 1],
  deliveryIdsAreHugeNumbers: [async ({ sandbox }) => Number(sandbox.deliveries[0]!.id) > 2 ** 53, true, false],
  appHearsItsOwnWrites: [async (on) => heardOf(on, await on.bot()), 1, 0],
  appHearsJobTokens: [(on) => heardOf(on, job(on)), 1, 0],
  actionsMayOpenPulls: [
    async (on) => {
      await on.commit("topic", { b: "b" });
      return statusOf(job(on).pulls.create({ ...repo, title: "Topic", head: "topic", base: "main" }));
    },
    201,
    403,
  ],
  buttonsReachWorkflows: [
    async (on) => {
      const check = { ...repo, name: "proof", head_sha: await headOf(on), conclusion: "success" as const };
      on.sandbox.pressCheckButton((await (await on.bot()).checks.create(check)).data.id, "maintainer");
      return runsAfter(on, "check_run");
    },
    1,
    0,
  ],
  issueEventsStartWorkflows: [
    (on) => on.user.issues.addLabels({ ...first, labels: ["bug"] }).then(() => runsAfter(on, "issues")),
    1,
    0,
  ],
  runsOfJobTokensWakeWorkflows: [(on) => dispatch(job(on)).then(() => runsAfter(on, "workflow_run")), 1, 0],
  missingWorkflowIs404: [({ user }) => statusOf(dispatch(user, "other.yml")), 404, 422],
  disabledWorkflowIs422: [
    ({ user, sandbox }) => {
      sandbox.settings.workflowsAreDisabled = true;
      return statusOf(dispatch(user));
    },
    422,
    403,
  ],
  runNameFillsDisplayTitle: [(on) => listedRun(on).then((run) => run.display_title), "Named", "Own"],
  runNamesComeLate: [(on) => listedRun(on).then((run) => run.name), "Own", "Named"],
  concurrencyKeepsEventOrder: [
    async (on) => {
      const release = hold(on);
      for (const _run of [1, 2, 3]) await dispatch(job(on));
      release();
      await on.sandbox.idle();
      return on.sandbox.runs.findIndex(({ conclusion }) => conclusion === "cancelled");
    },
    1,
    2,
  ],
  gitWritesCountAsContent: [
    (on) => {
      on.sandbox.settings.contentWritesPerMinute = 1;
      return on.bot().then(async (bot) => {
        await bot.issues.createComment({ ...first, body: "Hello" });
        return statusOf(bot.git.createBlob({ ...repo, content: "a" }));
      });
    },
    403,
    201,
  ],
  refUpdatesCountAsPushes: [
    async (on) => {
      for (const name of "abcdef") await createRef(on, `refs/heads/${name}`);
      return createRef(on, "refs/heads/g");
    },
    403,
    201,
  ],
  etagsChangeWithToken: [
    async (on) => {
      const { etag } = (await on.user.issues.get(first)).headers;
      const again = (by) => statusOf(by.issues.get({ ...first, headers: { "if-none-match": etag } }));
      return [await again(on.user), await again(await on.bot())];
    },
    [304, 200],
    [304, 304],
  ],
  commentEditsAreUnguarded: [
    async ({ user }) => {
      const comment = { ...repo, comment_id: (await user.issues.createComment({ ...first, body: "a" })).data.id };
      const headers = { "if-match": (await user.issues.getComment(comment)).headers.etag };
      const edit = (body) => statusOf(user.issues.updateComment({ ...comment, body, headers }));
      return [await edit("b"), await edit("c")];
    },
    [200, 200],
    [200, 412],
  ],
  eitherScopeIsEnough: [
    async ({ bot }) => statusOf((await bot({ issues: "write" })).issues.createComment({ ...first, body: "a" })),
    201,
    403,
  ],
  strangersCanRead: [
    async ({ sandbox, user }) => {
      sandbox.addUser("visitor", "none");
      return (await user.repos.getCollaboratorPermissionLevel({ ...repo, username: "visitor" })).data.permission;
    },
    "read",
    "none",
  ],
  identicalCommitsBothSucceed: [
    async (on) => {
      stopClock();
      const head = await headOf(on);
      return [await commitAtOnce(on, head, "a"), await commitAtOnce(on, head, "a"), await commitAtOnce(on, head, "b")];
    },
    ["made", "made", "STALE_DATA"],
    ["made", "STALE_DATA", "STALE_DATA"],
  ],
  oneCallCommitsAreCapped: [
    async (on) => commitAtOnce(on, await headOf(on), "a".repeat(20_000)),
    "UNPROCESSABLE",
    "made",
  ],
  oneCallCommitsKeepModes: [
    async (on) => {
      const { git } = on.user;
      const tree = await git.createTree({ ...repo, tree: [{ path: "a.txt", mode: "100755", content: "a" }] });
      const parents = [await headOf(on)];
      const { sha } = (await git.createCommit({ ...repo, message: "Mode", tree: tree.data.sha, parents })).data;
      await git.updateRef({ ...repo, ref: "heads/main", sha });
      await commitAtOnce(on, sha, "b");
      return (await git.getTree({ ...repo, tree_sha: "main" })).data.tree[0]!.mode;
    },
    "100755",
    "100644",
  ],
  customRefsEscapeRules: [(on) => createRestricted(on, "refs/own/locked"), 201, 422],
  ruleViolationIs422: [(on) => createRestricted(on, "refs/heads/locked"), 422, 409],
  labelNamesIgnoreCase: [
    async ({ user }) => (await user.issues.addLabels({ ...first, labels: ["bug", "BUG"] })).data.length,
    1,
    2,
  ],
  unknownLabelsAreCreated: [({ user }) => statusOf(user.issues.addLabels({ ...first, labels: ["bug"] })), 200, 422],
  addingLabelAgainIsAnEvent: [
    async ({ user, events }) => {
      for (const _time of [1, 2]) await user.issues.addLabels({ ...first, labels: ["bug"] });
      return events().filter((event) => event === "issues.labeled").length;
    },
    2,
    1,
  ],
  templatesLabelForAnyone: [
    async ({ sandbox, client }) => {
      const visitor = client(sandbox.addUser("visitor", "none"));
      return (await visitor.issues.create({ ...repo, title: "Mine", labels: ["bug"] })).data.labels.length;
    },
    1,
    0,
  ],
  commentsUseCrlf: [(on) => commentText(on, "a\nb"), "a\r\nb", "a\nb"],
  commentsCarryEmailHistory: [
    (on) => commentText(on, "a"),
    expect.stringMatching(/^a\n\n-- \n[^]*wrote:\n\n> Text/),
    "a",
  ],
  secondOpenPullIsRefused: [
    (on) =>
      pullOf(on).then(() => statusOf(on.user.pulls.create({ ...repo, title: "Again", head: "topic", base: "main" }))),
    422,
    201,
  ],
  pullOfUnknownBranchIs422: [
    ({ user }) => statusOf(user.pulls.create({ ...repo, title: "None", head: "none", base: "main" })),
    422,
    404,
  ],
  headFilterNeedsOwner: [
    (on) => pullOf(on).then(async () => (await on.user.pulls.list({ ...repo, head: "other" })).data.length),
    1,
    0,
  ],
  deletingBranchClosesPulls: [
    async (on) => {
      const [lower, upper] = [await pullOf(on), await pullOf(on, "upper", { base: "topic" })];
      await on.user.pulls.merge(lower);
      await on.user.git.deleteRef({ ...repo, ref: "heads/topic" });
      const { state, base } = (await on.user.pulls.get(upper)).data;
      return [state, base.ref];
    },
    ["closed", "topic"],
    ["open", "main"],
  ],
  reviewStatesAreUpperCase: [
    async (on) => (await (await on.bot()).pulls.createReview({ ...(await pullOf(on)), event: "APPROVE" })).data.state,
    "APPROVED",
    "approved",
  ],
  authorsMayJudgeOwnPulls: [
    async (on) => statusOf(on.user.pulls.createReview({ ...(await pullOf(on)), event: "APPROVE" })),
    200,
    422,
  ],
  statusDescriptionsAreCapped: [
    async (on) => {
      const status = { ...repo, sha: await headOf(on), state: "success" as const, description: "a".repeat(141) };
      return statusOf(on.user.repos.createCommitStatus(status));
    },
    422,
    201,
  ],
  mentionsInCodeNotify: [
    (on) => commentText(on, "@one and `@two`").then(() => [...on.sandbox.notified]),
    ["one", "two"],
    ["one"],
  ],
  checksDrawGraphs: [
    async (on) => {
      const check = { ...repo, name: "own", head_sha: await headOf(on), output: { title: "A", summary: graph("a") } };
      return isDrawn((await (await on.bot()).checks.create(check)).data.html_url);
    },
    true,
    false,
  ],
  graphsAreCapped: [
    (on) => commentText(on, graph("a".repeat(50_000))).then(() => isDrawn(`${on.sandbox.world.repoPage}/issues/1`)),
    false,
    true,
  ],
  approvalsOfAppsCount: [
    async (on) => {
      on.sandbox.settings.requireApproval = true;
      const pull = await pullOf(on);
      await (await on.bot()).pulls.createReview({ ...pull, event: "APPROVE" });
      return statusOf(on.user.pulls.merge(pull));
    },
    200,
    405,
  ],
};

/** Keeps every job running until it is released. */
function hold({ sandbox: { world } }: Clients) {
  world.runnerEnv.HOLD = `${world.dir}/hold`;
  writeFileSync(world.runnerEnv.HOLD, "");
  return () => rmSync(`${world.dir}/hold`);
}

async function listedRun(on: Clients) {
  stopClock();
  const release = hold(on);
  await dispatch(job(on));
  return (await on.user.actions.listWorkflowRunsForRepo(repo).finally(release)).data.workflow_runs[0]!;
}

function createRestricted(on: Clients, ref) {
  on.sandbox.settings.restrictedRefs = "locked";
  return createRef(on, ref);
}

async function commentText({ user }: Clients, body) {
  return (await user.issues.createComment({ ...first, body })).data.body;
}

describe("what GitHub does not document", () => {
  it.each(Object.keys(SWITCHES))("%s can be switched", async (name) => {
    const [probe, ...expected] = PROBES[name];
    const seen: unknown[] = [];
    for (const value of [true, false]) {
      const files = { "a.txt": "a", [WORKFLOW]: workflow };
      const on = await sandboxWithClients({
        files,
        settings: { [name]: value },
        runnerEnv: { HOLD: "/dev/null/never" },
      });
      await on.user.issues.create({ ...repo, title: "First", body: "Text" });
      seen.push(await probe(on));
    }
    expect(seen).toEqual(expected);
  });
});
