import { Worker } from "node:worker_threads";
import { wakeFor } from "../engine/wake.ts";
import type { App, createApp } from "./app.ts";
import { answerCalls, callerOn } from "./thread-calls.ts";

/**
 * The app on a thread of its own, so that linting a plan or guarding a large change never holds up the answer to a
 * delivery. The credentials stay on this thread, and so does the screening of events.
 */
export const createThreadedApp: typeof createApp = (installations, baseUrl, env, reportError): App => {
  const worker = new Worker(new URL("app-thread.js", import.meta.url), { workerData: { baseUrl }, env });
  const tokens = new Map<number, ReturnType<typeof installations.tokensFor>>();
  answerCalls(worker, {
    list: installations.list,
    report: reportError,
    token(id: number, refresh: boolean) {
      const source = tokens.get(id) ?? installations.tokensFor(id);
      tokens.set(id, source);
      return source(refresh);
    },
  });
  const call = callerOn(worker);
  return {
    receive: (name, payload) => (wakeFor(name, payload) ? call("receive", name, payload) : Promise.resolve()),
    sweep: () => call("sweep"),
    idle: () => call("idle"),
  };
};
