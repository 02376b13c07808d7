import * as z from "zod";
import { addLabels, createLabel, findLabel, removeLabel } from "../activity/issues.ts";
import { found, invalid, parse } from "../errors.ts";
import { labelJson } from "../json/issues.ts";
import type { Label } from "../records.ts";
import { type Call, created, issueOf, ok, paged, type Reply, type Route, route, text } from "./route.ts";

const Name = text(50).min(1);
export const LabelNames = z.array(z.union([Name, z.object({ name: Name }).transform(({ name }) => name)]));
const Added = z.union([LabelNames, z.object({ labels: LabelNames }).transform(({ labels }) => labels)]);
const NewLabel = z.object({
  name: Name,
  color: z
    .string()
    .regex(/^[0-9a-f]{6}$/i)
    .optional(),
  description: text(100).optional(),
});

function list(call: Call, labels: Label[]): Reply {
  return paged(call, labels, (label) => labelJson(call.world, label));
}

export const labelRoutes: Route[] = [
  route("GET ~/labels", "issues|pull_requests:read", (call) => list(call, call.world.labels)),

  route("POST ~/labels", "issues|pull_requests:write", ({ world, body }) => {
    const { name, color, description } = parse(NewLabel, body);
    if (findLabel(world, world.labels, name)) throw invalid("Label", "name", "name already exists", "already_exists");
    return created(labelJson(world, createLabel(world, name, color, description)));
  }),

  route("GET ~/issues/{issue_number}/labels", "issues|pull_requests:read", (call) => list(call, issueOf(call).labels)),

  route("POST ~/issues/{issue_number}/labels", ["issues|pull_requests:write", "triage"], (call) => {
    const issue = issueOf(call);
    const names = parse(Added, call.body);
    addLabels(call.world, call.by, issue, names);
    return ok(issue.labels.map((label) => labelJson(call.world, label)));
  }),

  route("DELETE ~/issues/{issue_number}/labels/{name}", ["issues|pull_requests:write", "triage"], (call) => {
    const issue = issueOf(call);
    removeLabel(
      call.world,
      call.by,
      issue,
      found(findLabel(call.world, issue.labels, call.param("name")), "Label does not exist"),
    );
    return ok(issue.labels.map((label) => labelJson(call.world, label)));
  }),
];
