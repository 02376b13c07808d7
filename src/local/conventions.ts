import { COMMITS_READ, type Conventions, conventionsOf } from "../documents/conventions.ts";
import { git } from "../system/git.ts";
import type { Setting } from "./context.ts";

const messagesAt = new Map<string, Promise<string>>();

export async function readConventions({ project, config }: Setting, commit: string): Promise<Conventions> {
  const log = messagesAt.get(commit) ?? git(project.root, ["log", `-${COMMITS_READ}`, "--format=%B%x00", commit, "--"]);
  messagesAt.set(commit, log);
  const messages = (await log).split("\0").map((message) => message.trim());
  return conventionsOf(config, messages.filter(Boolean), null);
}
