import { appendFileSync } from "node:fs";
import { resolve } from "node:path";
import { run } from "probot";
import { packageRoot } from "../system/package.ts";

/** Probot's manifest flow, which registers an app from app.yml and saves its credentials to `.env`. */
export async function offerSetup(): Promise<void> {
  const envFile = resolve(".env");
  // Probot would otherwise open a channel on a third party's relay, and send the repository's events through it.
  process.env.NO_SMEE_SETUP = "true";
  // It looks for app.yml in the working directory.
  process.chdir(packageRoot());
  await run(() => undefined, {
    updateEnv(values) {
      const lines = Object.entries(values).map(([name, value]) => `${name}=${value}\n`);
      appendFileSync(envFile, `\n${lines.join("")}`, { mode: 0o600 });
      return values;
    },
  });
}
