import { tokenAppLink } from "../../app/registration.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { parseFlags, TEXT } from "../flags.ts";

export function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { org: TEXT });
  if (positionals.length > 0) throw new UsageError("register takes only flags. Name an organisation with --org.");
  const url = tokenAppLink(process.env, values.org);
  const lines = [
    `1. Open this link, give the app a name of its own, and create it:\n\n${url}\n`,
    "2. On the app's page, generate a private key, and install the app on your repository.",
    "3. In the repository, set the variable BRIEFWRIGHT_APP_ID to the app's id, and the secret BRIEFWRIGHT_APP_KEY to the key.",
    ...(values.org
      ? []
      : ["\nFor an organisation's repository, add --org NAME: your own app cannot be installed there."]),
  ];
  if (values.json) printJson({ url });
  else console.log(lines.join("\n"));
  return Promise.resolve(0);
}
