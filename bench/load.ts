import { type ChildProcess, spawn } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { setPriority } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { percentile, rounded } from "./measure.ts";

// The built app and a Probot app with an empty handler take turns at the same rate of signed deliveries, after a
// warm-up. One delivery in a hundred is a command, and each must be answered. Memory is the process's peak resident
// size.

const PER_SECOND = 200;
const [WARM_UP_SECONDS, SECONDS, ROUNDS] = [5, 5, 5];

const EMPTY_PROBOT = `
  const { createServer } = await import("node:http");
  const { Probot } = await import("probot");
  const { APP_ID: appId, PRIVATE_KEY: privateKey, WEBHOOK_SECRET: secret, GITHUB_API_URL: baseUrl } = process.env;
  const probot = await new Probot({ appId, privateKey, secret, baseUrl, logLevel: "fatal" }).ready();
  probot.on("issue_comment", () => {});
  const server = createServer(await probot.getNodeMiddleware()).listen(0, "127.0.0.1", () =>
    console.log(JSON.stringify({ webhook_url: "http://127.0.0.1:" + server.address().port + probot.webhookPath })));`;

/** What the process that plays GitHub prints. */
export interface GitHubProcess {
  env: { WEBHOOK_SECRET: string; GITHUB_API_URL: string };
  token: string;
  ordinary: string;
  commands: string[];
}

export const COMMANDS = ((WARM_UP_SECONDS + SECONDS * ROUNDS) * PER_SECOND) / 100;

async function start<T>(children: ChildProcess[], args: string[], env: object): Promise<{ pid: number; printed: T }> {
  const child = spawn(process.execPath, args, {
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  children.push(child);
  let line = "";
  while (!line.endsWith("\n")) line += String(await once(child.stdout, "data"));
  return { pid: child.pid ?? 0, printed: JSON.parse(line) as T };
}

/** Sends on a fixed schedule, whether or not earlier deliveries have been answered. */
function loadOn(url: string, { env, ordinary, commands }: GitHubProcess): (seconds: number) => Promise<number[]> {
  const agent = new Agent({ keepAlive: true });
  const unsent = [...commands];
  const deliver = (body: string): Promise<number> =>
    new Promise((resolve, reject) => {
      const signature = `sha256=${createHmac("sha256", env.WEBHOOK_SECRET).update(body).digest("hex")}`;
      const headers = {
        "content-type": "application/json",
        "x-github-event": "issue_comment",
        "x-github-delivery": randomUUID(),
        "x-hub-signature-256": signature,
      };
      const sent = performance.now();
      request(url, { method: "POST", agent, headers }, (reply) =>
        reply
          .resume()
          .on("end", () =>
            reply.statusCode === 200
              ? resolve(performance.now() - sent)
              : reject(new Error(`Status ${reply.statusCode}`)),
          ),
      )
        .on("error", reject)
        .end(body);
    });
  return async (seconds) => {
    const [begun, answers] = [performance.now(), [] as Promise<number>[]];
    for (let index = 0; index < seconds * PER_SECOND; index++) {
      await sleep(Math.max(0, begun + (index * 1000) / PER_SECOND - performance.now()));
      answers.push(deliver((index % 100 === 0 && unsent.shift()) || ordinary));
    }
    return Promise.all(answers);
  };
}

async function countReplies({ env, token }: GitHubProcess): Promise<number> {
  const repo = `${env.GITHUB_API_URL}/repos/sandbox/project`;
  const page = async (number: number): Promise<{ user: { type: string } }[]> =>
    (
      await fetch(`${repo}/issues/comments?per_page=100&page=${number}`, {
        headers: { authorization: `token ${token}` },
      })
    ).json() as Promise<[]>;
  return [...(await page(1)), ...(await page(2))].filter(({ user }) => user.type === "Bot").length;
}

export async function measureLoad(): Promise<object> {
  const children: ChildProcess[] = [];
  try {
    const github = await start<GitHubProcess>(children, [process.argv[1] ?? "", "--serve-github"], {});
    // The real GitHub does not compete for the app's processors.
    setPriority(github.pid, 19);
    const env = { ...github.printed.env, HOST: "127.0.0.1", PORT: "0" };
    const app = await start<{ webhook_url: string }>(children, ["dist/cli/main.js", "serve", "--json"], env);
    const empty = await start<{ webhook_url: string }>(children, ["--input-type=module", "-e", EMPTY_PROBOT], env);
    const sides = [app, empty].map(({ printed }) => ({
      load: loadOn(printed.webhook_url, github.printed),
      times: [] as number[],
    }));
    for (const { load } of sides) await load(WARM_UP_SECONDS);
    for (let round = 0; round < ROUNDS; round++)
      for (const { load, times } of sides) times.push(...(await load(SECONDS)));
    const [ours = 0, baseline = 0] = sides.map(({ times }) => percentile(times, 0.99));
    const peakKb = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${app.pid}/status`, "utf8"))?.[1];
    return {
      ack_p99_vs_empty_probot: rounded(ours / baseline),
      ack_p99_ms: { ours: rounded(ours), empty_probot: rounded(baseline) },
      commands: { sent: COMMANDS, answered: await countReplies(github.printed) },
      app_peak_mb: Math.round(Number(peakKb) / 1024),
    };
  } finally {
    for (const child of children) child.kill();
  }
}
