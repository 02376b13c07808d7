import { authorize } from "../auth.ts";
import { ApiError, found } from "../errors.ts";
import { checkRoutes } from "../rest/checks.ts";
import { commentRoutes } from "../rest/comments.ts";
import { gitDataRoutes } from "../rest/git-data.ts";
import { labelRoutes } from "../rest/labels.ts";
import { pullRoutes } from "../rest/pulls.ts";
import { handleRoute } from "../rest/route.ts";
import { REPO_ID } from "../world.ts";
import type { Fields, Viewer } from "./fields.ts";

// Mutations that do what a REST route does. They call that route, so that both ways obey the same rules.

const ROUTES = [...checkRoutes, ...commentRoutes, ...gitDataRoutes, ...labelRoutes, ...pullRoutes];
const REACTIONS: Record<string, string> = { THUMBS_UP: "+1", CONFUSED: "confused" };

type Input = Record<string, string | undefined>;

interface CheckInput {
  repositoryId: string;
  name: string;
  headSha: string;
  externalId?: string;
  status?: string;
  conclusion?: string;
  actions?: object[];
  output?: {
    annotations?: { annotationLevel: string; location: { startLine: number; endLine: number } }[];
  };
}

function call({ world, by }: Viewer, line: string, params: Record<string, number | string>, body: object): Fields {
  const wanted = line.replace("~", "/repos/{owner}/{repo}");
  const route = found(ROUTES.find(({ method, path }) => `${method} ${path}` === wanted));
  authorize(by, route.need, route.role);
  const param = (name: string): string => String(params[name]);
  const reply = handleRoute(world, route, {
    world,
    by,
    url: new URL(world.apiUrl),
    param,
    query: {},
    body,
    accept: "",
  });
  const json = reply.body as Fields;
  if (reply.status >= 400) throw new ApiError(reply.status, String(json.message));
  return json;
}

function node<T>(match: T | undefined, id: string | undefined): T {
  return found(match, `Could not resolve to a node with the global id of '${id}'`);
}

function inRepository(id: string | undefined): Record<string, number> {
  return node(id === `R_${REPO_ID}` ? {} : undefined, id);
}

function numberOf({ world }: Viewer, nodeId: string | undefined): number {
  const match = world.issues.find(({ id, isGone }) => !isGone && [`I_${id}`, `PR_${id}`].includes(nodeId ?? ""));
  return node(match, nodeId).number;
}

function commentId(nodeId: string | undefined): number {
  return Number(node(/^IC_(\d+)$/.exec(nodeId ?? "")?.[1], nodeId));
}

function checkBody({ name, headSha, externalId, status, conclusion, actions, output }: CheckInput): object {
  const annotations = output?.annotations?.map(({ annotationLevel, location, ...rest }) => ({
    ...rest,
    annotation_level: annotationLevel.toLowerCase(),
    start_line: location.startLine,
    end_line: location.endLine,
  }));
  return {
    name,
    head_sha: headSha,
    external_id: externalId,
    status: status?.toLowerCase(),
    conclusion: conclusion?.toLowerCase(),
    actions,
    output: output && { ...output, annotations },
  };
}

export function mutationsAsRest(viewer: Viewer): Fields {
  return {
    createRef: ({ input: { repositoryId, name, oid } }: { input: Input }) =>
      call(viewer, "POST ~/git/refs", inRepository(repositoryId), { ref: name, sha: oid }),

    createCheckRun: ({ input }: { input: CheckInput }) =>
      call(viewer, "POST ~/check-runs", inRepository(input.repositoryId), checkBody(input)),

    addComment({ input: { subjectId, body } }: { input: Input }) {
      const issue = { issue_number: numberOf(viewer, subjectId) };
      const { id, node_id } = call(viewer, "POST ~/issues/{issue_number}/comments", issue, { body });
      return { commentEdge: { node: { id: node_id, fullDatabaseId: String(id) } } };
    },

    updateIssueComment: ({ input: { id, body } }: { input: Input }) =>
      call(viewer, "PATCH ~/issues/comments/{comment_id}", { comment_id: commentId(id) }, { body }),

    addReaction({ input: { subjectId, content = "" } }: { input: Input }) {
      const comment = { comment_id: commentId(subjectId) };
      return call(viewer, "POST ~/issues/comments/{comment_id}/reactions", comment, { content: REACTIONS[content] });
    },

    removeLabelsFromLabelable({ input }: { input: { labelableId: string; labelIds: string[] } }) {
      const number = numberOf(viewer, input.labelableId);
      const present = viewer.world.issues[number - 1]?.labels.filter(({ id }) => input.labelIds.includes(`LA_${id}`));
      for (const { name } of present ?? [])
        call(viewer, "DELETE ~/issues/{issue_number}/labels/{name}", { issue_number: number, name }, {});
      return {};
    },

    createPullRequest({ input: { repositoryId, headRefName, baseRefName, ...rest } }: { input: Input }) {
      const body = { ...rest, head: headRefName, base: baseRefName };
      return { pullRequest: { number: call(viewer, "POST ~/pulls", inRepository(repositoryId), body).number } };
    },

    updatePullRequest({ input: { pullRequestId, baseRefName, state, ...rest } }: { input: Input }) {
      const body = { ...rest, base: baseRefName, state: state?.toLowerCase() };
      return call(viewer, "PATCH ~/pulls/{pull_number}", { pull_number: numberOf(viewer, pullRequestId) }, body);
    },
  };
}
