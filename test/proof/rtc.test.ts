import { once } from "node:events";
import { createServer, request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { type Shape, startProxy } from "../../src/proof/rtc/proxy.ts";
import { stage } from "./cases/stage.ts";

const WEBSOCKET = { connection: "Upgrade", upgrade: "websocket" };

async function behind(shape: Shape) {
  const server = createServer((incoming, response) => response.end("x".repeat(Number(incoming.url?.slice(1)))));
  server.on("upgrade", (_, socket) =>
    socket.end("HTTP/1.1 101 Switching\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n"),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = await startProxy(shape);
  onTestFinished(() => {
    proxy.close();
    server.close().closeAllConnections();
  });
  const { port, username, password } = new URL(proxy.url);
  const origin = `app.test:${(server.address() as any).port}`;
  const send = (options) =>
    new Promise<any>((resolve) => {
      const status = (reply, socket) => resolve({ status: reply.statusCode, socket });
      request({ host: "127.0.0.1", port, agent: false, ...options })
        .on("response", (reply) => reply.resume().on("end", () => status(reply, null)))
        .on("upgrade", status)
        .on("connect", status)
        .on("error", () => resolve({ status: "cut off" }))
        .end();
    });
  return {
    login: { "proxy-authorization": `Basic ${btoa(`${username}:${password}`)}` },
    get: async (bytes = 1, headers = {}) => (await send({ path: `http://${origin}/${bytes}`, headers })).status,
    tunnelled: async (headers = {}) => {
      const { status, socket } = await send({ method: "CONNECT", path: origin });
      return status === 200
        ? (await send({ path: "/1", headers, agent: undefined, createConnection: () => socket })).status
        : status;
    },
  };
}

describe("the proxy", () => {
  it("carries requests, tunnels and WebSockets when nothing is imposed", async () => {
    const { get, tunnelled } = await behind({});
    expect([await get(), await get(1, WEBSOCKET), await tunnelled(), await tunnelled(WEBSOCKET)]).toEqual([
      200, 101, 200, 101,
    ]);
  });

  it("blocks WebSockets, in tunnels too", async () => {
    const { get, tunnelled } = await behind({ blocksWebSockets: true });
    expect([await get(), await get(1, WEBSOCKET), await tunnelled(), await tunnelled(WEBSOCKET)]).toEqual([
      200,
      403,
      200,
      "cut off",
    ]);
  });

  it("goes offline, demands a login, and allows one port", async () => {
    const [offline, locked, narrow] = [
      await behind({ isOffline: true }),
      await behind({ needsLogin: true }),
      await behind({ onlyPort: 443 }),
    ];
    expect([await offline.get(), await offline.tunnelled()]).toEqual(["cut off", "cut off"]);
    expect([await locked.get(), await locked.get(1, locked.login)]).toEqual([407, 200]);
    expect([await narrow.get(), await narrow.tunnelled()]).toEqual([403, 403]);
  });

  // Only lower bounds, which no slow machine can break.
  it.for([
    [{ delayMs: 150 }, ({ get }) => get()],
    [{ delayMs: 150 }, ({ tunnelled }) => tunnelled()],
    [{ bytesPerSecond: 100_000 }, ({ get }) => get(30_000)],
  ] as const)("holds traffic back under %j", async ([shape, exchange]) => {
    const client = await behind(shape);
    const start = performance.now();
    expect(await exchange(client)).toBe(200);
    expect(performance.now() - start).toBeGreaterThan(280);
  });
});

describe("rtc mode", () => {
  const project = {
    files: { ".briefs/1-discounts/brief.md": "---\nmode: rtc\n---\n\n## Goal\n\nCalls.\n" },
    task: { verify: ["test -e calls"] },
  };
  const knock =
    'exec 3<>/dev/tcp/127.0.0.1/${HTTP_PROXY##*:}; printf "GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n" >&3; cat <&3 || true';

  it("runs each browser and each condition", async () => {
    const rtc = {
      browsers: ["chromium", "firefox"],
      device: "echo $BRIEFWRIGHT_BROWSER",
      network: knock,
      fallback: knock,
      firewall: knock,
    };
    const { check } = await stage({ project, change: { calls: "" }, config: { rtc } }).verify();
    expect(check("checks").reason).toBe(
      "Passed: device (chromium), device (firefox), network (high-latency), network (slow-link), network (offline), fallback (websockets-blocked), firewall (websockets-blocked), firewall (proxy-required), firewall (port-443-only).",
    );
    expect(check("checks").commands[1].output).toBe("firefox\n");
  });

  it("fails a missing command, one that goes round the proxy, and one that the change broke", async () => {
    const { errors } = await stage({
      project,
      change: { calls: "" },
      config: { rtc: { device: "test ! -e calls", fallback: "true" } },
    }).verify();
    expect(errors).toEqual(["set-up", "set-up", "command-failed", "proxy-unused"]);
  });
});
