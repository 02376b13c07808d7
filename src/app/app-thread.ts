import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { createApp } from "./app.ts";
import { answerCalls, callerOn } from "./thread-calls.ts";

// The other end of thread.ts.

if (!parentPort) throw new Error("This runs only as a thread of `briefwright serve`.");
// On Linux a priority belongs to one thread, so answering deliveries comes first.
if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 10));

const call = callerOn(parentPort);
const installations = {
  list: () => call<number[]>("list"),
  tokensFor: (id: number) => (refresh: boolean) => call<string>("token", id, refresh),
};
const { receive, sweep, idle } = createApp(
  installations,
  workerData.baseUrl,
  process.env,
  (message) => void call("report", message),
);
answerCalls(parentPort, { receive, sweep, idle });
