import { createServer, type IncomingMessage, request } from "node:http";
import { type AddressInfo, connect, type Socket } from "node:net";
import { type Duplex, pipeline, Transform } from "node:stream";

/** What the proxy does to the traffic that it carries. */
export interface Shape {
  /** Added in each direction. */
  delayMs?: number;
  bytesPerSecond?: number;
  isOffline?: boolean;
  blocksWebSockets?: boolean;
  needsLogin?: boolean;
  onlyPort?: number;
}

export interface Proxy {
  url: string;
  /** How many requests and tunnels were asked for, refused ones too. */
  uses: () => number;
  close: () => void;
}

const LOGIN = "briefwright:proxy";
const UPGRADE = /^upgrade: *websocket/im;

/** Holds each chunk back until a link of this shape would have delivered it. */
function link({ delayMs = 0, bytesPerSecond = Infinity, blocksWebSockets }: Shape): Transform {
  let freeAt = 0;
  let delivered = Promise.resolve();
  return new Transform({
    transform(chunk: Buffer, _encoding, next) {
      // Browsers tunnel even plain WebSockets.
      if (blocksWebSockets && UPGRADE.test(chunk.toString("latin1", 0, 4096))) return next(new Error("Blocked"));
      freeAt = Math.max(freeAt, Date.now()) + (chunk.length / bytesPerSecond) * 1000;
      const due = new Promise((resolve) => setTimeout(resolve, freeAt + delayMs - Date.now()).unref());
      delivered = Promise.all([delivered, due]).then(() => void this.push(chunk));
      setTimeout(next, freeAt - Date.now()).unref();
    },
    flush: (done) => void delivered.then(() => done()),
  });
}

function refusal(shape: Shape, { headers }: IncomingMessage, port: number): number | null {
  if (shape.needsLogin && headers["proxy-authorization"] !== `Basic ${btoa(LOGIN)}`) return 407;
  if (shape.blocksWebSockets && /websocket/i.test(headers.upgrade ?? "")) return 403;
  return shape.onlyPort && port !== shape.onlyPort ? 403 : null;
}

/** Names under `.test` resolve nowhere else, so a test that uses one cannot go round the proxy. */
function targetOf({ method, url = "" }: IncomingMessage): { host: string; port: number; path: string } | null {
  const address = method === "CONNECT" ? `tcp://${url}` : url;
  if (!URL.canParse(address)) return null;
  const { hostname, port, pathname, search } = new URL(address);
  const host = hostname.endsWith(".test") ? "127.0.0.1" : hostname.replace(/^\[|\]$/g, "");
  return { host, port: Number(port || 80), path: pathname + search };
}

const ignore = (): void => undefined;

/** A forward proxy on loopback that imposes `shape`. */
export async function startProxy(shape: Shape): Promise<Proxy> {
  const sockets = new Set<Socket>();
  let uses = 0;

  function admit(incoming: IncomingMessage, client: Duplex): ReturnType<typeof targetOf> {
    uses++;
    const target = targetOf(incoming);
    const status = target ? refusal(shape, incoming, target.port) : 400;
    if (shape.isOffline) client.destroy();
    else if (status) client.end(`HTTP/1.1 ${status} Refused\r\nProxy-Authenticate: Basic\r\nConnection: close\r\n\r\n`);
    return shape.isOffline || status ? null : target;
  }

  function tunnel(incoming: IncomingMessage, client: Duplex, head: Buffer): void {
    const target = admit(incoming, client.on("error", ignore));
    if (!target) return;
    // Half open, so that a server which answers and hangs up does not cut off what is still held back.
    const upstream = connect({ port: target.port, host: target.host, allowHalfOpen: true });
    const outbound = link(shape);
    if (incoming.method === "CONNECT") upstream.once("connect", () => client.write("HTTP/1.1 200 Connected\r\n\r\n"));
    else {
      const headers = incoming.rawHeaders.map((part, index) => (index % 2 === 0 ? `${part}: ` : `${part}\r\n`));
      outbound.write(`${incoming.method} ${target.path} HTTP/1.1\r\n${headers.join("")}\r\n`);
    }
    outbound.write(head);
    pipeline(client, outbound, upstream, ignore);
    pipeline(upstream, link({ ...shape, blocksWebSockets: false }), client, ignore);
  }

  const server = createServer((incoming, response) => {
    const target = admit(incoming, incoming.socket);
    if (!target) return;
    const { "proxy-authorization": _login, ...headers } = incoming.headers;
    const plain = { bytesPerSecond: shape.bytesPerSecond };
    const upstream = request({ ...target, method: incoming.method, headers, agent: false }, (reply) => {
      setTimeout(
        () => pipeline(reply, link(plain), response.writeHead(reply.statusCode ?? 502, reply.rawHeaders), ignore),
        2 * (shape.delayMs ?? 0),
      ).unref();
    });
    upstream.on("error", () => response.destroy());
    pipeline(incoming, link(plain), upstream, ignore);
  });
  server.on("connect", tunnel).on("upgrade", tunnel);
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://${shape.needsLogin ? `${LOGIN}@` : ""}127.0.0.1:${(server.address() as AddressInfo).port}`,
    uses: () => uses,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
