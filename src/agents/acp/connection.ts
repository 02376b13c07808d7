import { PassThrough } from "node:stream";
import * as z from "zod";
import { onJsonLines } from "../json.ts";

// The protocol's SDK writes to the console and handles updates after a delay. This client needs neither, and little else.

const messageSchema = z.object({
  id: z.union([z.string(), z.number()]).optional(),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.unknown().optional(),
  error: z.object({ code: z.number().catch(0), message: z.string().catch(""), data: z.unknown().optional() }).nullish(),
});

type Message = z.infer<typeof messageSchema>;

/** An agent's answer to a request, when that is an error. */
export class RpcError extends Error {
  readonly code: number;

  constructor({ code, message, data }: NonNullable<Message["error"]>) {
    super(data === undefined ? message : `${message} ${JSON.stringify(data)}`);
    this.code = code;
  }
}

const METHOD_NOT_FOUND = { code: -32601, message: "Method not found" };

/** JSON-RPC over an agent's standard streams, one message on a line. */
export class Connection {
  /** For the agent's standard input. */
  readonly input = new PassThrough();
  /** Takes the agent's standard output. */
  readonly receive = onJsonLines((line) => this.handle(messageSchema.safeParse(line).data ?? {}));
  private readonly waiting = new Map<unknown, (answer: Message) => void>();
  private lastId = 0;

  constructor(private readonly handlers: Map<string, (params: unknown) => unknown>) {}

  /** Never settles if the agent ends first. */
  async request(method: string, params: object): Promise<unknown> {
    const id = ++this.lastId;
    const { result, error } = await new Promise<Message>((resolve) => {
      this.waiting.set(id, resolve);
      this.send({ id, method, params });
    });
    if (error) throw new RpcError(error);
    return result;
  }

  private send(message: object): void {
    if (!this.input.writableEnded) this.input.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  }

  private handle(message: Message): void {
    const { id, method, params } = message;
    if (method === undefined) return this.waiting.get(id)?.(message);
    const handler = this.handlers.get(method);
    const result = handler?.(params);
    if (id !== undefined) this.send(handler ? { id, result } : { id, error: METHOD_NOT_FOUND });
  }
}
