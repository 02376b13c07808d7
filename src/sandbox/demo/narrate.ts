import { styleText } from "node:util";
import * as z from "zod";
import { fenceInfoOf, forgivingBlocks } from "../../text/markdown/forgiving.ts";

// Turns the sandbox's events into a conversation that reads well in a terminal.

const WIDTH = 100;

const payloadSchema = z
  .object({
    action: z.string(),
    sender: z.object({ login: z.string(), type: z.string() }),
    issue: z.object({ number: z.number(), title: z.string(), body: z.string().nullable() }),
    comment: z.object({ body: z.string() }),
    label: z.object({ name: z.string() }),
    review: z.object({ body: z.string().nullable() }),
    pull_request: z.object({
      number: z.number(),
      title: z.string(),
      body: z.string().nullable(),
      draft: z.boolean().optional(),
      merged: z.boolean().nullish(),
    }),
    check_run: z.object({
      name: z.string(),
      conclusion: z.string().nullable(),
      external_id: z.string().nullable(),
      output: z.object({ title: z.string().nullable() }),
    }),
    workflow_run: z.object({ display_title: z.string(), event: z.string() }),
    ref: z.string(),
    head_commit: z.object({ message: z.string() }).nullable(),
  })
  .partial();
type Payload = z.infer<typeof payloadSchema>;

function paint(style: "bold" | "dim" | "green" | "red" | "cyan", text: string): string {
  return process.stdout.isTTY && !process.env.NO_COLOR ? styleText(style, text) : text;
}

/** Markdown as plain lines: links lose their addresses, and table rows become columns. */
function readable(markdown: string): string {
  const text = markdown
    .replace(/<!--.*?-->\n?|<\/?(sub|details|summary)>|&#8203;|\*\*|^\|( ?-+ ?\|)+\n/gm, "")
    .replace(/\[((?:[^\]\\]|\\.)*)\]\([^)]*\)/g, "$1")
    .replace(/^\| (.*) \|$/gm, (_row, cells: string) =>
      cells
        .split(" | ")
        .map((cell, index) => cell.padEnd(index === 0 ? 26 : 10))
        .join(" ")
        .trimEnd(),
    )
    .replace(/\\([^\w\s])/g, "$1")
    .replace(/<br>/g, "; ");
  const wrap = (line: string): string[] =>
    line
      .match(new RegExp(`\\S.{0,${WIDTH - 1}}(?=\\s|$)|\\S+`, "g"))
      ?.map((part, index) => (/^ */.exec(line)?.[0] ?? "") + (index > 0 ? "  " : "") + part) ?? [""];
  return text
    .trim()
    .split("\n")
    .flatMap(wrap)
    .map((line) => `  │ ${line}`.trimEnd())
    .join("\n");
}

function speech({ sender }: Payload, doing: string, body: string): string {
  const name = sender?.type === "Bot" ? paint("cyan", "Briefwright") : paint("bold", `${sender?.login} (scripted)`);
  return `\n${name} ${doing}${body ? `\n${readable(body)}` : ""}`;
}

const aside = (text: string): string => `  ${paint("dim", "·")} ${text}`;

function pullOpened({ pull_request: pull }: Payload): string {
  const failedAttempts = [...(pull?.body ?? "").matchAll(/^- (Attempt \d+: .*)$/gm)].map(([, line = ""]) =>
    readable(line),
  );
  return [aside(`${pull?.draft ? "draft " : ""}PR #${pull?.number} opened: ${pull?.title}`), ...failedAttempts].join(
    "\n",
  );
}

const lines: Record<string, (payload: Payload) => string | false | undefined> = {
  "issues.opened": (event) =>
    speech(event, `opens #${event.issue?.number}: ${event.issue?.title}`, event.issue?.body ?? ""),
  "issues.labeled": (event) => event.sender?.type !== "Bot" && speech(event, `adds the label ${event.label?.name}`, ""),
  "issues.closed": ({ issue }) => aside(`#${issue?.number} closed`),
  "issue_comment.created": (event) =>
    !event.comment?.body.includes("\n### Briefwright: ") && speech(event, "comments", event.comment?.body ?? ""),
  "pull_request.opened": pullOpened,
  "pull_request.ready_for_review": ({ pull_request: pull }) => aside(`PR #${pull?.number} left draft`),
  "pull_request.closed": (event) =>
    speech(event, `${event.pull_request?.merged ? "merges" : "closes"} PR #${event.pull_request?.number}`, ""),
  "pull_request_review.submitted": (event) =>
    speech(event, `asks for changes on PR #${event.pull_request?.number}`, event.review?.body ?? ""),
  "check_run.completed": ({ check_run: check }) => {
    const mark = check?.conclusion === "success" ? paint("green", "✓") : paint("red", "✗");
    return `  ${mark} ${check?.external_id?.split(":")[2] || "feature"} ${check?.name}: ${check?.output.title}`;
  },
  "workflow_run.requested": ({ workflow_run: run }) =>
    run?.event === "workflow_dispatch" && aside(`run started: ${run.display_title.split("-").slice(1, -1).join(" ")}`),
  "push.": (event) =>
    event.sender?.type !== "Bot" &&
    event.head_commit?.message.startsWith("Edit ") &&
    speech(event, `pushes "${event.head_commit.message}"`, ""),
};

export function narrate(name: string, payload: unknown): string | null {
  const event = payloadSchema.safeParse(payload).data;
  return (event && lines[`${name}.${event.action ?? ""}`]?.(event)) || null;
}

export function narrateStatus(comment: string): string {
  const texts = comment.split("\n");
  const graph = forgivingBlocks(texts).find(({ first }) => fenceInfoOf(texts[first] ?? "") === "mermaid");
  if (graph) texts.splice(graph.first, graph.last - graph.first + 1, "");
  return `\nThe status comment, edited in place throughout, now reads:\n${readable(texts.join("\n"))}`;
}
