import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type App, createApp } from "../src/app/app.ts";

// The sandbox holds one repository, so these figures use a stub of GitHub in which every repository is quiet.

export const repositoryNumbered = (id: number): object => ({ id, name: `r${id}`, owner: { login: "owner" } });

function replyTo(url: URL, repositories: number): { body: unknown; link?: string } {
  if (url.pathname === "/graphql") {
    const defaultBranchRef = { name: "main", target: { oid: "0" } };
    return { body: { data: { repository: { url: "", defaultBranchRef, stored: null, issue: null } } } };
  }
  if (url.pathname !== "/installation/repositories") return { body: [] };
  const page = Number(url.searchParams.get("page") ?? 1);
  const listed = Array.from({ length: 100 }, (_, index) => repositoryNumbered(page * 100 + index));
  const link = page * 100 < repositories ? `<${url.origin}${url.pathname}?page=${page + 1}>; rel="next"` : "";
  return { body: { total_count: repositories, repositories: listed }, link };
}

/** `seen` gets the token of each request, which is the installation's number. */
export async function withManyRepositories<T>(
  { repositories, latencyMs }: { repositories: number; latencyMs: number },
  use: (app: App, seen: string[]) => Promise<T>,
): Promise<T> {
  const seen: string[] = [];
  const server = createServer((request, response) => {
    seen.push(request.headers.authorization?.split(" ")[1] ?? "");
    const { body, link = "" } = replyTo(new URL(`http://${request.headers.host}${request.url}`), repositories);
    const send = (): void =>
      void response.writeHead(200, { "content-type": "application/json", link }).end(JSON.stringify(body));
    request.resume().on("end", () => (latencyMs > 0 ? setTimeout(send, latencyMs) : send()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const installations = {
    list: () => Promise.resolve([1]),
    tokensFor: (id: number) => () => Promise.resolve(String(id)),
  };
  const app = createApp(installations, `http://127.0.0.1:${(server.address() as AddressInfo).port}`, {}, (message) => {
    throw new Error(message);
  });
  return use(app, seen).finally(() => server.close().closeAllConnections());
}

/** How many of a busy installation's 200 waiting events are served before another installation's one. */
export function measureBacklog(): Promise<object> {
  return withManyRepositories({ repositories: 100, latencyMs: 20 }, async (app, seen) => {
    const push = (installation: number, id: number): void =>
      void app.receive("push", {
        ref: "refs/heads/briefwright/1-a",
        sender: { login: "a", type: "User" },
        installation: { id: installation },
        repository: repositoryNumbered(id),
      });
    for (let id = 0; id < 200; id++) push(1, id);
    push(2, 1000);
    await app.idle();
    return { backlog: { waiting: 200, served_before_other_installation: seen.indexOf("2") } };
  });
}
