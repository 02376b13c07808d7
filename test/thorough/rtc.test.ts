import { expect, it } from "vitest";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";

/** A client that gives up on the network politely: it asks the proxy for a page, and accepts any answer. */
const CLIENT = `import { connect } from "node:net";
import { existsSync } from "node:fs";
const { port } = new URL(process.env.BRIEFWRIGHT_PROXY);
connect(port, "127.0.0.1").on("error", () => {}).end("GET / HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n").resume();
if (process.env.BRIEFWRIGHT_CONDITION === "proxy-required" && existsSync("notes/login-ignored")) process.exitCode = 1;
`;

it("takes an --rtc feature through its device, network, fallback and firewall checks", async () => {
  const client = "node client.js";
  const talk = await conversation({
    files: { "client.js": CLIENT },
    config: { rtc: { device: 'test "$BRIEFWRIGHT_BROWSER" = chromium', network: client, fallback: client } },
    tasks: { T1: { files: ["notes/**"] } },
    // The first attempt breaks under one firewall condition.
    agent: ({ job, prompt }) =>
      job === "task" && {
        files: { "notes/T1.txt": "finished\n", "notes/login-ignored": prompt.includes("proxy-required") ? null : "" },
      },
  });
  await talk.say("/brief --rtc");
  await talk.say("/brief skip");
  expect(await talk.say("/brief plan")).toMatch(/set-up does not work.*rtc\.firewall/s);
  expect(talk.calls("plan")).toEqual([]);

  const mended = talk.configText.replace("  fallback:", `  firewall: ${client}\n  fallback:`);
  await talk.maintainer.commitFile("main", ".github/briefwright.yml", mended);
  await talk.say("/brief retry");
  await talk.say("/brief approve");
  expect([await talk.phase(), talk.calls("task").length]).toEqual(["ready", 2]);
  const checks = await talk.checks();
  expect(conclusions(checks)).toEqual(ALL_GREEN);
  expect(checks.checks?.output.summary).toMatch(/device \(chromium\).*network \(offline\).*fallback.*firewall/s);
  await talk.say("/brief merge");
  expect(await talk.phase()).toBe("done");
});
