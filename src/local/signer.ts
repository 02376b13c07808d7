import { UsageError } from "../system/exit.ts";
import { runProcess } from "../system/process.ts";

/** Who signs a commit off. Checks of sign-offs compare that with the author, so this is the author too. */
export interface Signer {
  name: string;
  email: string;
}

const IDENTITY = /^([^<>\n]+?) <([^<>\s]+)>/;

function signerIn(text: string): Signer | null {
  const [, name, email] = IDENTITY.exec(text) ?? [];
  return name && email ? { name, email } : null;
}

/** As `git commit --signoff` would name the person. Our own calls of git read no settings of theirs. */
async function personAt(root: string): Promise<Signer | null> {
  const env = process.env as Record<string, string>;
  const args = ["-c", "user.useConfigOnly=true", "var", "GIT_COMMITTER_IDENT"];
  return signerIn((await runProcess("git", args, { cwd: root, env, timeoutMs: 30_000 })).stdout);
}

/** `signOff` is the team's convention: none, a name and an address, or true for the person at the terminal. */
export async function signerOf(root: string, signOff: string | boolean): Promise<Signer | null> {
  if (signOff === false) return null;
  const signer = signOff === true ? await personAt(root) : signerIn(signOff);
  if (signer) return signer;
  throw new UsageError(
    'Commits are signed off in this repository, and git does not know who you are. Set user.name and user.email with "git config", or conventions.sign_off in the config, and run this again.',
  );
}
