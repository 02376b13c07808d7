import { COMMITS_READ, type Conventions, conventionsOf } from "../documents/conventions.ts";
import { git } from "../system/git.ts";
import { baseHead } from "./base.ts";
import type { Setting } from "./context.ts";
import { type Signer, signerOf } from "./signer.ts";
import type { Thread } from "./thread.ts";

const messagesAt = new Map<string, Promise<string>>();

export async function readConventions({ project, config }: Setting, commit: string): Promise<Conventions> {
  const log = messagesAt.get(commit) ?? git(project.root, ["log", `-${COMMITS_READ}`, "--format=%B%x00", commit, "--"]);
  messagesAt.set(commit, log);
  const messages = (await log).split("\0").map((message) => message.trim());
  return conventionsOf(config, messages.filter(Boolean), null);
}

/** Who signs this feature's commits off, if the team does that. */
export async function signerFor(setting: Setting, thread: Thread): Promise<Signer | null> {
  const { signOff } = await readConventions(setting, await baseHead(setting.project, thread));
  return signerOf(setting.project.root, signOff);
}
