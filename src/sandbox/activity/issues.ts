import { labelJson } from "../json/issues.ts";
import { type Credential, type Issue, isPull, type Label, type Payload, type Post } from "../records.ts";
import { now, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { announce } from "./events.ts";

const CLOSING_KEYWORD = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? {1,8}#(\d{1,9})\b/gi;

export function outsideCode(text: string): string {
  const pieces = text.split(/`+/);
  return pieces.filter((_, index) => index % 2 === 0).join("\n");
}

export const newPost = wrappable((world: World, by: Credential, body: string): Post => {
  return { id: world.nextId(), author: by.account, body, createdAt: now(), updatedAt: now() };
});

/** Issues and pull requests take their numbers from one sequence. */
export function newIssue(world: World, by: Credential, title: string, body: string): Issue {
  const empty = { stateReason: null, closedAt: null, labels: [], labelEvents: [], comments: [] };
  return { ...newPost(world, by, body), number: world.issues.length + 1, title, state: "open", ...empty };
}

export function setBody(by: Credential, post: Post, body: string): void {
  post.body = body;
  post.updatedAt = now();
  post.edit = { by: by.account, at: post.updatedAt };
}

export function editIssue(
  world: World,
  by: Credential,
  issue: Issue,
  edit: { title?: string; body?: string | null },
): void {
  const changes: Payload = {};
  if (edit.title !== undefined && edit.title !== issue.title) {
    changes.title = { from: issue.title };
    issue.title = edit.title;
  }
  if (edit.body !== undefined && (edit.body ?? "") !== issue.body) {
    changes.body = { from: issue.body };
    setBody(by, issue, edit.body ?? "");
  }
  if (Object.keys(changes).length > 0) announce(world, by, issue, "edited", { changes });
}

export function setState(
  world: World,
  by: Credential,
  issue: Issue,
  state: Issue["state"],
  reason?: string | null,
): void {
  if (issue.state === state) return;
  const closing = state === "closed";
  issue.state = state;
  issue.closedAt = closing ? now() : null;
  if (!isPull(issue)) issue.stateReason = closing ? (reason ?? "completed") : "reopened";
  announce(world, by, issue, closing ? "closed" : "reopened");
}

export function closeMentioned(world: World, by: Credential, text: string): void {
  // Keywords in code are only text.
  for (const [, number] of outsideCode(text).matchAll(CLOSING_KEYWORD)) {
    const issue = world.issues[Number(number) - 1];
    if (issue && !isPull(issue)) setState(world, by, issue, "closed");
  }
}

export const findLabel = wrappable((_world: World, labels: Label[], name: string): Label | undefined => {
  return labels.find((label) => label.name.toLowerCase() === name.toLowerCase());
});

export function createLabel(world: World, name: string, color = "ededed", description: string | null = null): Label {
  const label = { id: world.nextId(), name, color, description };
  world.labels.push(label);
  return label;
}

export const addLabels = wrappable((world: World, by: Credential, issue: Issue, names: string[]): void => {
  for (const name of names) {
    if (findLabel(world, issue.labels, name)) continue;
    const label = findLabel(world, world.labels, name) ?? createLabel(world, name);
    issue.labels.push(label);
    issue.labelEvents.push({ id: world.nextId(), actor: by.account, label, createdAt: now() });
    announce(world, by, issue, "labeled", { label: labelJson(world, label) });
  }
});

export function removeLabel(world: World, by: Credential, issue: Issue, label: Label): void {
  issue.labels = issue.labels.filter((other) => other !== label);
  announce(world, by, issue, "unlabeled", { label: labelJson(world, label) });
}

export function replaceLabels(world: World, by: Credential, issue: Issue, names: string[]): void {
  const kept = names.map((name) => findLabel(world, issue.labels, name));
  for (const label of issue.labels) if (!kept.includes(label)) removeLabel(world, by, issue, label);
  addLabels(world, by, issue, names);
}
