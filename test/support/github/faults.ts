import type { Delivery, JobRecord, LoggedRequest, Run } from "../../../src/sandbox/records.ts";
import { performJob } from "../../../src/sandbox/runner/job.ts";
import { answer } from "../../../src/sandbox/server.ts";
import { post } from "../../../src/sandbox/webhooks.ts";
import type { World } from "../../../src/sandbox/world.ts";

interface Fault {
  status: number;
  message?: string;
  headers?: Record<string, string>;
  /** With `after`, the request takes effect and only its answer is lost. The default is `before`. */
  when?: "before" | "after";
}
type Traffic = ({ kind: "request" } & LoggedRequest) | ({ kind: "delivery" } & Delivery);
type Verdict = Fault | "drop" | undefined;
/** A fault answers a request. `drop` loses a webhook, or cuts a request's connection. Awaiting holds either back. */
type Interceptor = (traffic: Traffic) => Verdict | Promise<Verdict>;
/** A job's name, or a test on the job. */
type JobMatch = string | ((job: JobRecord, run: Run) => boolean);

/** Gives the function that takes the member out again. */
function register<T>(set: Set<T>, member: T) {
  set.add(member);
  return () => void set.delete(member);
}

export function trafficFaults(world: World) {
  const interceptors = new Set<Interceptor>();

  async function verdictOn(traffic: Traffic) {
    for (const interceptor of interceptors) {
      const verdict = await interceptor(traffic);
      if (verdict) return verdict;
    }
    return undefined;
  }

  answer.wrap(world, async (usual, _, entry, exchange) => {
    const fault = await verdictOn({ kind: "request", ...entry });
    if (!fault) return usual(world, entry, exchange);
    // The check against GitHub's descriptions skips such replies.
    Object.assign(entry, { intercepted: true });
    if (fault === "drop") {
      exchange.response.destroy();
      return { status: 0 };
    }
    const { status, message = "Server Error", headers, when } = fault;
    if (when === "after" && entry.route !== "git") await usual(world, entry, exchange);
    return { status, headers, body: { message, documentation_url: world.url, status: String(status) } };
  });

  post.wrap(world, async (usual, _, url, secret, delivery) => {
    const isDropped = (await verdictOn({ kind: "delivery", ...delivery })) === "drop";
    return isDropped ? ("dropped" as any) : usual(world, url, secret, delivery);
  });

  return { intercept: (interceptor: Interceptor) => register(interceptors, interceptor) };
}

export function jobFaults(world: World) {
  const endings = new Set<{ match: JobMatch; conclusion: "failure" | "skipped" }>();

  performJob.wrap(world, async (usual, _, scope, job, record, ...rest) => {
    const matches = ({ match }) => (typeof match === "string" ? record.name === match : match(record, scope.run));
    const [forced] = [...endings].filter(matches);
    return forced?.conclusion ?? usual(world, scope, job, record, ...rest);
  });

  return {
    /** Matching jobs fail before their first step, as when a runner dies. */
    failJob: (match: JobMatch) => register(endings, { match, conclusion: "failure" }),
    skipJob: (match: JobMatch) => register(endings, { match, conclusion: "skipped" }),
  };
}
