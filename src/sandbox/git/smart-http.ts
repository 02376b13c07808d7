import { spawn } from "node:child_process";
import type { IncomingMessage, ServerResponse } from "node:http";
import { finished } from "node:stream/promises";
import { updateRef } from "../activity/refs.ts";
import { authorize } from "../auth.ts";
import { ApiError } from "../errors.ts";
import type { Credential } from "../records.ts";
import type { World } from "../world.ts";
import { GIT_ENV, NO_COMMIT } from "./repository.ts";

const FLUSH = "0000";

function packet(text: string): string {
  return (Buffer.byteLength(text) + 4).toString(16).padStart(4, "0") + text;
}

function advertiseForPush(world: World): string {
  const capabilities = "\0report-status delete-refs ofs-delta";
  const lines = world.git.refsUnder("refs/").map(([ref, sha], index) => `${sha} ${ref}${index ? "" : capabilities}\n`);
  return lines.map(packet).join("") + FLUSH;
}

/** Git unpacks the objects, but the refs move through the same rules and events as the API's writes. */
function receivePush(world: World, by: Credential, body: Buffer): string {
  const commands: string[][] = [];
  let offset = 0;
  for (let size = 0; (size = Number.parseInt(body.toString("latin1", offset, offset + 4), 16)) > 0; offset += size) {
    const [line = ""] = body.toString("utf8", offset + 4, offset + size).split("\0");
    if (!line.startsWith("shallow ")) commands.push(line.trim().split(" "));
  }
  // Before a large push, git tries its credentials with an empty one.
  if (commands.length === 0) return "";
  const pack = body.subarray(offset + FLUSH.length);
  if (pack.length > 0 && world.git.run(["unpack-objects", "-q", "--strict"], pack).status !== 0) {
    return packet("unpack the pack is damaged or incomplete\n") + FLUSH;
  }
  const reports = commands.map(([before, after = NO_COMMIT, ref = ""]) => {
    try {
      if ((world.git.refs.get(ref) ?? NO_COMMIT) !== before) return `ng ${ref} cannot lock ref: it has moved\n`;
      updateRef(world, by, ref, after === NO_COMMIT ? null : after);
      return `ok ${ref}\n`;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return `ng ${ref} ${error.message.replaceAll("\n", " ")}\n`;
    }
  });
  return ["unpack ok\n", ...reports].map(packet).join("") + FLUSH;
}

export interface GitExchange {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
  body: Buffer;
}

/** Git's smart HTTP protocol: clone, fetch and push. */
export async function serveGit(
  world: World,
  by: Credential,
  { request, response, url, body }: GitExchange,
): Promise<void> {
  const advertising = url.pathname.endsWith("/info/refs");
  const service = advertising ? url.searchParams.get("service") : url.pathname.split("/").at(-1);
  const pushing = service === "git-receive-pack";
  if (!pushing && service !== "git-upload-pack") throw new ApiError(404, "Not Found");
  authorize(by, pushing ? "contents:write" : "contents:read");

  const protocol = String(request.headers["git-protocol"] ?? "");
  response.setHeader("content-type", `application/x-${service}-${advertising ? "advertisement" : "result"}`);
  if (advertising && (pushing || !protocol.includes("version=2")))
    response.write(packet(`# service=${service}\n`) + FLUSH);
  if (pushing) {
    response.end(advertising ? advertiseForPush(world) : receivePush(world, by, body));
    return;
  }
  const args = ["upload-pack", "--stateless-rpc", ...(advertising ? ["--advertise-refs"] : []), world.git.dir];
  const child = spawn("git", args, { env: { ...GIT_ENV, GIT_PROTOCOL: protocol }, stdio: ["pipe", "pipe", "ignore"] });
  child.on("error", () => response.destroy());
  child.stdin.on("error", () => undefined).end(body);
  child.stdout.pipe(response);
  await finished(response).catch(() => child.kill());
}
