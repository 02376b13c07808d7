import * as z from "zod";
import { addCheckRun, announceCheck, announceStatus, completeCheckRun, latestCheckRuns } from "../activity/checks.ts";
import { ApiError, found, parse } from "../errors.ts";
import { readCommit } from "../git/commits.ts";
import { fill, userJson } from "../json/accounts.ts";
import { checkRunJson } from "../json/checks.ts";
import type { CheckRun } from "../records.ts";
import { now } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { commitNamed } from "./commits.ts";
import { type Call, created, ok, paged, type Route, route, text } from "./route.ts";

const LongText = z
  .string()
  .refine((value) => Buffer.byteLength(value) <= 65_535, "exceeds a maximum bytesize of 65535");
const Annotation = z
  .object({
    path: z.string(),
    start_line: z.int(),
    end_line: z.int(),
    start_column: z.int().optional(),
    end_column: z.int().optional(),
    annotation_level: z.enum(["notice", "warning", "failure"]),
    message: LongText,
    title: text(255).optional(),
    raw_details: LongText.optional(),
  })
  .refine((at) => at.start_line === at.end_line || !(at.start_column ?? at.end_column), "columns need a single line");
const Output = z.object({
  title: z.string(),
  summary: LongText,
  text: LongText.optional(),
  annotations: z.array(Annotation).max(50).default([]),
});
const CheckEdit = z
  .object({
    name: z.string().min(1),
    status: z.enum(["queued", "in_progress", "completed"]),
    conclusion: z.enum(["success", "failure", "neutral", "cancelled", "skipped", "timed_out", "action_required"]),
    external_id: z.string(),
    details_url: z.url(),
    output: Output,
    actions: z.array(z.object({ label: text(20), identifier: text(20), description: text(40) })).max(3),
  })
  .partial()
  .refine(({ status, conclusion }) => status !== "completed" || conclusion, "a completed check run needs a conclusion");
const NewStatus = z.object({
  state: z.enum(["error", "failure", "pending", "success"]),
  context: z.string().default("default"),
  description: z.string().nullable().default(null),
  target_url: z.url().nullable().default(null),
});

function checkOf({ world, param }: Call): CheckRun {
  return found(world.checkRuns.find(({ id }) => id === Number(param("check_run_id"))));
}

function applyEdit(check: CheckRun, edit: z.infer<typeof CheckEdit>): void {
  check.name = edit.name ?? check.name;
  check.externalId = edit.external_id ?? check.externalId;
  check.detailsUrl = edit.details_url ?? check.detailsUrl;
  check.buttons = edit.actions ?? check.buttons;
  if (edit.status && !edit.conclusion)
    Object.assign(check, { status: edit.status, conclusion: null, completedAt: null });
  if (!edit.output) return;
  check.output = { title: edit.output.title, summary: edit.output.summary, text: edit.output.text ?? null };
  check.annotations.push(...edit.output.annotations);
}

export const checkStatusDescription = wrappable((_world, description: string | null): void => {
  parse(z.object({ description: text(140).nullable() }), { description });
});

export const checkRoutes: Route[] = [
  route("POST ~/check-runs", "checks:write", ({ world, by, body }) => {
    const { name, head_sha } = parse(z.object({ name: z.string(), head_sha: z.string() }), body);
    const edit = parse(CheckEdit, body);
    const check = addCheckRun(world, by, name, readCommit(world.git, head_sha).sha);
    applyEdit(check, edit);
    announceCheck(world, by, check, "created");
    if (edit.conclusion) completeCheckRun(world, by, check, edit.conclusion);
    return created(checkRunJson(world, check));
  }),

  route("PATCH ~/check-runs/{check_run_id}", "checks:write", (call) => {
    const check = checkOf(call);
    if (check.creator !== call.by.account) throw new ApiError(403, "Invalid app_id: another app made this check run.");
    const edit = parse(CheckEdit, call.body);
    applyEdit(check, edit);
    if (edit.conclusion) completeCheckRun(call.world, call.by, check, edit.conclusion);
    return ok(checkRunJson(call.world, check));
  }),

  route("GET ~/check-runs/{check_run_id}", "checks:read", (call) => ok(checkRunJson(call.world, checkOf(call)))),

  route("GET ~/check-runs/{check_run_id}/annotations", "checks:read", (call) => {
    const { annotations, sha } = checkOf(call);
    return paged(call, annotations, (annotation) => ({
      ...fill("start_column end_column title raw_details", null),
      ...annotation,
      blob_href: `${call.world.repoPage}/blob/${sha}/${encodeURI(annotation.path)}`,
    }));
  }),

  route("GET ~/commits/{ref}/check-runs", "checks:read", (call) => {
    const { world, query } = call;
    const sha = commitNamed(world, call.param("ref"));
    const checks = (
      query.filter === "all" ? world.checkRuns.filter((check) => check.sha === sha) : latestCheckRuns(world, sha)
    )
      .filter(({ name, status }) => name === (query.check_name ?? name) && status === (query.status ?? status))
      .sort((a, b) => b.id - a.id);
    return paged(call, checks, (check) => checkRunJson(world, check), "check_runs");
  }),

  route("POST ~/statuses/{sha}", "statuses:write", ({ world, by, param, body, url }) => {
    const input = parse(NewStatus, body);
    checkStatusDescription(world, input.description);
    const id = world.nextId();
    const status = { ...input, id, sha: readCommit(world.git, param("sha")).sha, targetUrl: input.target_url };
    world.statuses.push(status);
    announceStatus(world, by, status);
    const about = { node_id: `SC_${id}`, url: url.href, avatar_url: null, creator: userJson(world, by.account) };
    return created({ ...input, id, ...about, ...fill("created_at updated_at", now()) });
  }),
];
