import { existsSync } from "node:fs";
import { startApp } from "../../app/server.ts";
import { readSettings } from "../../app/settings.ts";
import { offerSetup } from "../../app/setup.ts";
import { createThreadedApp } from "../../app/thread.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { parseFlags } from "../flags.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  if (positionals.length > 0) throw new UsageError("serve takes no arguments: environment variables configure it.");
  if (existsSync(".env")) process.loadEnvFile(".env");
  const settings = readSettings(process.env);
  if (!settings) {
    const url = await offerSetup(process.env);
    if (values.json) printJson({ setup_url: url });
    else console.log(`There are no credentials yet. Listening on ${url}: open it to register the app.`);
    return 0;
  }
  const app = await (values.json
    ? startApp({ ...settings, LOG_LEVEL: "fatal" }, process.env, createThreadedApp, console.error)
    : startApp(settings, process.env, createThreadedApp));
  if (values.json) printJson({ webhook_url: app.webhookUrl });
  else app.log.info(`Listening on ${app.webhookUrl}`);
  // Events that came while no replica was up are never sent again.
  app.sweepSoon();
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => void app.stop().then(() => process.exit(0)));
  return 0;
}
