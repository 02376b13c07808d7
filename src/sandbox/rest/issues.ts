import * as z from "zod";
import { announce } from "../activity/events.ts";
import { addLabels, editIssue, findLabel, newIssue, replaceLabels, setState } from "../activity/issues.ts";
import { authorize, hasRole } from "../auth.ts";
import { ApiError, found, invalid, parse } from "../errors.ts";
import { issueJson } from "../json/issues.ts";
import { isPull } from "../records.ts";
import { LabelNames } from "./labels.ts";
import { setPullState } from "./pulls.ts";
import {
  BodyText,
  created,
  hasState,
  inListOrder,
  issueOf,
  ok,
  paged,
  type Route,
  route,
  State,
  Title,
  updatedSince,
} from "./route.ts";

const NewIssue = z.object({ title: Title, body: BodyText.nullish(), labels: LabelNames.optional() });
const IssueEdit = NewIssue.partial().extend({
  state: State.optional(),
  state_reason: z.enum(["completed", "not_planned", "duplicate", "reopened"]).nullish(),
});
const MAX_SUB_ISSUES = 100;

export const issueRoutes: Route[] = [
  route("POST ~/issues", ["issues:write", "none"], ({ world, by, body }) => {
    const input = parse(NewIssue, body);
    const issue = newIssue(world, by, input.title, input.body ?? "");
    world.issues.push(issue);
    announce(world, by, issue, "opened");
    // GitHub drops, without a word, the labels of someone who may not apply them.
    const mayLabel = by.kind !== "user" || hasRole(by.account, "triage");
    if (mayLabel) addLabels(world, by, issue, input.labels ?? []);
    return created(issueJson(world, issue));
  }),

  route("GET ~/issues", "issues:read", (call) => {
    const { world, query } = call;
    const labels = query.labels ? query.labels.split(",") : [];
    const issues = world.issues
      .filter((issue) => hasState(call, issue) && updatedSince(call, issue))
      .filter((issue) => labels.every((name) => findLabel(world, issue.labels, name.trim())))
      .filter((issue) => !query.creator || issue.author.login === query.creator);
    return paged(call, inListOrder(call, issues), (issue) => issueJson(world, issue));
  }),

  route("GET ~/issues/{issue_number}", "issues|pull_requests:read", (call) => ok(issueJson(call.world, issueOf(call)))),

  route("PATCH ~/issues/{issue_number}", ["issues|pull_requests:write", "none"], (call) => {
    const { world, by } = call;
    const issue = issueOf(call);
    const edit = parse(IssueEdit, call.body);
    const rewrites = edit.title !== undefined || edit.body !== undefined;
    if (issue.author !== by.account) authorize(by, "issues|pull_requests:write", rewrites ? "write" : "triage");
    if (edit.labels) authorize(by, "issues|pull_requests:write", "triage");
    if (edit.state && isPull(issue)) setPullState(call, issue, edit.state);
    else if (edit.state) setState(world, by, issue, edit.state, edit.state_reason);
    editIssue(world, by, issue, edit);
    if (edit.labels) replaceLabels(world, by, issue, edit.labels);
    return ok(issueJson(world, issue));
  }),

  route("POST ~/issues/{issue_number}/sub_issues", ["issues:write", "triage"], (call) => {
    const { world } = call;
    const parent = issueOf(call);
    const input = parse(z.object({ sub_issue_id: z.int(), replace_parent: z.boolean().optional() }), call.body);
    const child = found(world.issues.find(({ id }) => id === input.sub_issue_id));
    if (child === parent || child.parent === parent || (child.parent && !input.replace_parent)) {
      throw invalid("Issue", "sub_issue_id", "Issue may not contain duplicate sub-issues and may only have one parent");
    }
    if (world.issues.filter((issue) => issue.parent === parent).length >= MAX_SUB_ISSUES) {
      throw new ApiError(422, `Parent cannot have more than ${MAX_SUB_ISSUES} sub-issues`);
    }
    child.parent = parent;
    return created(issueJson(world, parent));
  }),

  route("GET ~/issues/{issue_number}/sub_issues", "issues:read", (call) => {
    const parent = issueOf(call);
    const children = call.world.issues.filter((issue) => issue.parent === parent);
    return paged(call, children, (issue) => issueJson(call.world, issue));
  }),
];
