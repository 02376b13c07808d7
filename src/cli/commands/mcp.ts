import { serveOnStdio } from "../../mcp/server.ts";
import { type ExitStatus, UsageError } from "../../system/exit.ts";
import { parseFlags } from "../flags.ts";

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  if (values.json || positionals.length > 0)
    throw new UsageError("mcp takes no arguments: its standard input and output carry the protocol.");
  await serveOnStdio();
  return 0;
}
