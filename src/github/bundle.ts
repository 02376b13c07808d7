import type { Repository } from "./client.ts";
import { Refusal } from "./errors.ts";
import { failureSchema } from "./graphql.ts";

export class StaleHead extends Error {}

/** Gives the result of writes once their bundle has been sent, and throws what GitHub said against them. */
export type Staged<Result> = () => Result | Promise<Result>;

const REFUSING_TYPES = ["FORBIDDEN", "UNPROCESSABLE", "NOT_FOUND"];

/** The reply to one mutation of a request that failed, wholly or in part. */
function replyDespite(error: unknown, alias: string): unknown {
  const failure = failureSchema.safeParse(error).data;
  if (!failure) throw error;
  const own = failure.errors.find(({ path }) => (path?.[0] ?? alias) === alias);
  if (own?.type === "STALE_DATA") throw new StaleHead(own.message);
  if (own?.type && REFUSING_TYPES.includes(own.type)) throw new Refusal(422, own.message);
  if (own || !failure.data?.[alias]) throw error;
  return failure.data[alias];
}

/**
 * Mutations that share one request, because GitHub's limits count requests. They run in order, and each succeeds or
 * fails by itself.
 */
export class Bundle {
  private readonly variables: Record<string, object> = {};
  private readonly declarations: string[] = [];
  private readonly fields: string[] = [];
  private replyTo: (alias: string) => unknown = () => {
    throw new Error("The bundle has not been sent.");
  };

  add(name: string, input: object, selection = "clientMutationId"): () => unknown {
    const suffix = this.fields.length === 0 ? "" : String(this.fields.length + 1);
    const inputType = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`;
    this.variables[`input${suffix}`] = input;
    this.declarations.push(`$input${suffix}: ${inputType}!`);
    this.fields.push(`${name}${suffix}: ${name}(input: $input${suffix}) { ${selection} }`);
    return () => this.replyTo(name + suffix);
  }

  /** Never rejects: a failure reaches whoever asks for a reply. */
  async send({ octokit }: Repository): Promise<void> {
    if (this.fields.length === 0) return;
    const document = `mutation(${this.declarations.join(", ")}) { ${this.fields.join(" ")} }`;
    try {
      const data = await octokit.graphql<Record<string, unknown>>(document, this.variables);
      this.replyTo = (alias) => data[alias];
    } catch (error) {
      this.replyTo = (alias) => replyDespite(error, alias);
    }
  }
}

/** Sends what `stage` adds in a request of its own. */
export async function sendAlone<Result>(
  repository: Repository,
  stage: (bundle: Bundle) => Staged<Result> | Promise<Staged<Result>>,
): Promise<Result> {
  const bundle = new Bundle();
  const result = await stage(bundle);
  await bundle.send(repository);
  return result();
}
