import { posix } from "node:path";
import { latestCheckRuns, latestStatuses } from "../activity/checks.ts";
import { authorize, grants } from "../auth.ts";
import { ancestry, entryAt, readCommit } from "../git/commits.ts";
import { type Entry, readTree } from "../git/trees.ts";
import type { CheckRun, Run } from "../records.ts";
import type { World } from "../world.ts";
import { connection, type Fields, TypedError, type Viewer } from "./fields.ts";

const MAX_TEXT_BYTES = 512_000;

function runSuiteFields({ id, status, conclusion, workflow }: Run): Fields {
  const workflowRun = { databaseId: id, workflow };
  return {
    app: { slug: "github-actions" },
    status: status.toUpperCase(),
    conclusion: conclusion?.toUpperCase(),
    workflowRun,
  };
}

function suiteOf(world: World, { id, creator, status, conclusion }: CheckRun): Fields {
  const run = world.runs.find(({ jobs }) => jobs.some((job) => job.id === id));
  if (run) return runSuiteFields(run);
  const app = { slug: creator.login.replace("[bot]", "") };
  return { app, status: status.toUpperCase(), conclusion: conclusion?.toUpperCase() };
}

function rollupFields({ world, by }: Viewer, sha: string): Fields | null {
  authorize(by, "checks:read");
  const checks = latestCheckRuns(world, sha).map((check) => ({
    ...check,
    ...check.output,
    __typename: "CheckRun",
    databaseId: check.id,
    checkSuite: () => suiteOf(world, check),
    status: check.status.toUpperCase(),
    conclusion: check.conclusion?.toUpperCase(),
  }));
  const seesStatuses = !world.isPrivate || by.kind === "user" || grants(by.permissions, "statuses", "read");
  const statuses = (seesStatuses ? latestStatuses(world, sha) : []).map((status) => ({
    ...status,
    __typename: "StatusContext",
    state: status.state.toUpperCase(),
  }));
  const contexts = [...checks, ...statuses];
  return contexts.length > 0
    ? {
        contexts: connection(
          () => contexts,
          (context) => context,
        ),
      }
    : null;
}

function entryFields(viewer: Viewer, { path, type, mode, sha }: Entry): Fields {
  const object = (): Fields | null => objectFields(viewer, sha, path);
  return { name: posix.basename(path), path, type, mode: Number.parseInt(mode, 8), oid: sha, object };
}

function commitFields(viewer: Viewer, sha: string): Fields {
  const { git } = viewer.world;
  const { message, tree, parents, committer } = readCommit(git, sha);
  const related = (other: string): Fields => commitFields(viewer, other);
  return {
    __typename: "Commit",
    oid: sha,
    message,
    committedDate: committer.date,
    tree: () => objectFields(viewer, tree),
    parents: connection(() => parents, related),
    history: connection(() => [...ancestry(git, [sha])].reverse(), related),
    statusCheckRollup: () => rollupFields(viewer, sha),
    checkSuites: connection(
      () => viewer.world.runs.filter((run) => run.sha === sha && run.event !== "workflow_dispatch"),
      runSuiteFields,
    ),
    file: ({ path }: { path: string }) => {
      const entry = entryAt(git, sha, path);
      if (!entry) throw new TypedError("NOT_FOUND", `Could not resolve file for path '${path}'.`);
      return entryFields(viewer, entry);
    },
  };
}

/** `path` is where the object was found, which a tree's entries need for their own paths. */
export function objectFields(viewer: Viewer, oid: string | undefined, path = ""): Fields | null {
  authorize(viewer.by, "contents:read");
  const { git } = viewer.world;
  const object = oid && git.read(oid);
  if (!object) return null;
  if (object.type === "commit") return commitFields(viewer, oid);
  if (object.type === "tree") {
    const entries = (): Fields[] =>
      readTree(git, oid).map((entry) => entryFields(viewer, { ...entry, path: posix.join(path, entry.path) }));
    return { __typename: "Tree", oid, entries };
  }
  const { body } = object;
  const isBinary = body.subarray(0, 8000).includes(0);
  const text = (): string | null => (isBinary ? null : body.toString("utf8", 0, MAX_TEXT_BYTES));
  return { __typename: "Blob", oid, text, isBinary, isTruncated: body.length > MAX_TEXT_BYTES, byteSize: body.length };
}

/** `REVISION` or `REVISION:path`. */
export function expressionFields(viewer: Viewer, expression: string): Fields | null {
  const { git, defaultBranch } = viewer.world;
  const [revision = "", ...rest] = expression.split(":");
  const sha = git.resolve(revision === "HEAD" ? defaultBranch : revision);
  const path = rest.join(":");
  return objectFields(viewer, sha && rest.length > 0 ? entryAt(git, sha, path)?.sha : sha, path);
}

export function refFields(viewer: Viewer, name: string): Fields | null {
  authorize(viewer.by, "contents:read");
  const { refs } = viewer.world.git;
  const sha = refs.get(name) ?? refs.get(`refs/heads/${name}`) ?? refs.get(`refs/tags/${name}`);
  return sha ? { name: name.replace(/^refs\/\w+\//, ""), target: () => objectFields(viewer, sha) } : null;
}
