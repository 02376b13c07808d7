import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { onTestFinished } from "vitest";
import { cliPath, offlineEnvironment } from "../support/cli.ts";

/** The SDK's own client, connected to the built server. */
export async function mcpClient(cwd: string) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [cliPath, "mcp"], cwd, env: offlineEnvironment }),
  );
  onTestFinished(() => client.close());
  async function call(name, input = {}, options?): Promise<any> {
    const { structuredContent, isError, content } = await client.callTool(
      { name, arguments: input },
      undefined,
      options,
    );
    return { isError, text: (content as { text: string }[])[0]?.text, ...(structuredContent as object) };
  }
  return { client, call };
}
