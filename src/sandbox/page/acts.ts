import * as z from "zod";
import { issueToken, userCredential } from "../auth.ts";
import { ApiError, found } from "../errors.ts";
import type { World } from "../world.ts";
import { filePath, ROOT } from "./paths.ts";
import { MAINTAINER } from "./setting.ts";

const FORM_PATH = new RegExp(`^${ROOT}/(?:(?:issues|pull)/(\\d{1,9})|issues/new|edit/.+)$`);

const RESOLVE_THREAD =
  "mutation($thread: ID!) { resolveReviewThread(input: { threadId: $thread }) { clientMutationId } }";

const field = z.string().default("");
const formSchema = z.object({
  act: field,
  title: field,
  body: field,
  label: field,
  sha: field,
  branch: field,
  path: field,
  line: field,
  comment: field,
  thread: field,
});
const replySchema = z.object({
  number: z.number().optional(),
  message: field,
  errors: z.array(z.object({ field, message: field })).default([]),
});

type Form = z.infer<typeof formSchema>;
/** A path is below the repository's, unless it starts with a slash. */
type Request = [method: string, path: string, body?: object];

/** A browser sends every line break as CRLF. `sha` is the text that was edited, so a newer one is not overwritten. */
function commitFile({ path, branch, sha, body }: Form): Request {
  const content = Buffer.from(body.replaceAll("\r\n", "\n")).toString("base64");
  return ["PUT", `contents/${encodeURIComponent(path)}`, { branch, sha, content, message: `Edit ${path}` }];
}

/** Each button on the page is one request to GitHub's API. */
const acts = {
  open: ({ title, body }) => ["POST", "issues", { title: title.trim(), body }],
  comment: ({ body }, number) => ["POST", `issues/${number}/comments`, { body }],
  label: ({ label }, number) => ["POST", `issues/${number}/labels`, { labels: [label.trim()] }],
  unlabel: ({ label }, number) => ["DELETE", `issues/${number}/labels/${encodeURIComponent(label)}`],
  close: (_form, number) => ["PATCH", `issues/${number}`, { state: "closed" }],
  reopen: (_form, number) => ["PATCH", `issues/${number}`, { state: "open" }],
  "request-changes": ({ body }, number) => ["POST", `pulls/${number}/reviews`, { event: "REQUEST_CHANGES", body }],
  "line-comment": ({ body, path, line, sha }, number) => [
    "POST",
    `pulls/${number}/comments`,
    { body, path, line: Number(line), commit_id: sha },
  ],
  reply: ({ body, comment }, number) => ["POST", `pulls/${number}/comments/${Number(comment)}/replies`, { body }],
  resolve: ({ thread }) => ["POST", "/graphql", { query: RESOLVE_THREAD, variables: { thread } }],
  merge: ({ sha }, number) => ["PUT", `pulls/${number}/merge`, { sha }],
  commit: commitFile,
} satisfies Record<string, (form: Form, number: number) => Request>;

export type Act = keyof typeof acts;

async function requestAsMaintainer(world: World, [method, path, body]: Request): Promise<number | undefined> {
  const account = found(world.accounts.get(MAINTAINER), `This sandbox has no user ${MAINTAINER} to act as.`);
  const token = issueToken(world, userCredential(account));
  const headers = { authorization: `token ${token}` };
  const url = path.startsWith("/") ? world.apiUrl + path : `${world.repoApi}/${path}`;
  const response = await fetch(url, { method, headers, body: JSON.stringify(body) })
    .catch(() => Promise.reject(new ApiError(502, "The sandbox's API did not answer.")))
    .finally(() => world.tokens.delete(token));
  const reply = replySchema.safeParse(await response.json().catch(() => null)).data;
  if (response.ok && !reply?.errors.length) return reply?.number;
  const reasons = reply?.errors.map((error) => [error.field, error.message].filter(Boolean).join(": "));
  throw new ApiError(response.ok ? 422 : response.status, reasons?.join(". ") || reply?.message || response.statusText);
}

/** Performs a form that was posted to `path`, and gives the path to show next. */
export async function act(world: World, path: string, body: Buffer): Promise<string> {
  const form = formSchema.parse(Object.fromEntries(new URLSearchParams(body.toString())));
  const target = FORM_PATH.exec(path);
  if (!target || !Object.hasOwn(acts, form.act)) throw new ApiError(400, "That is not one of the page's forms.");
  const number = await requestAsMaintainer(world, acts[form.act as Act](form, Number(target[1])));
  if (form.act === "commit") return filePath(form.branch, form.path);
  return form.act === "open" ? `${ROOT}/issues/${number}` : path;
}
