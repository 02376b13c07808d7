import type { MessagePort, Worker } from "node:worker_threads";
import { messageOf } from "../system/errors.ts";

type Port = MessagePort | Worker;
type Message = { id: number; call?: string; args?: never[]; result?: unknown; error?: string };

/** Lets the other thread call these functions. */
export function answerCalls(port: Port, functions: Record<string, (...args: never[]) => unknown>): void {
  port.on("message", ({ id, call, args = [] }: Message) => {
    if (call === undefined) return;
    void Promise.resolve()
      .then(() => functions[call]?.(...args))
      .then(
        (result) => port.postMessage({ id, result }),
        (error: unknown) => port.postMessage({ id, error: messageOf(error) }),
      );
  });
}

export function callerOn(port: Port): <T>(call: string, ...args: unknown[]) => Promise<T> {
  const waiting = new Map<number, (reply: Message) => void>();
  let lastId = 0;
  port.on("message", (reply: Message) => {
    if (reply.call !== undefined) return;
    waiting.get(reply.id)?.(reply);
    waiting.delete(reply.id);
  });
  return <T>(call: string, ...args: unknown[]) =>
    new Promise<T>((resolve, reject) => {
      waiting.set(++lastId, ({ result, error }) =>
        error === undefined ? resolve(result as T) : reject(new Error(error)),
      );
      port.postMessage({ id: lastId, call, args });
    });
}
