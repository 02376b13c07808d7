import { tableOf } from "../../text/toml.ts";
import type { Contexts } from "./evaluate.ts";
import { fill, fillAll, obstacleIn, WORKSPACE } from "./values.ts";

export interface Containers {
  container?: Record<string, unknown>;
  services: Record<string, Record<string, unknown>>;
  /** The parts that were not copied, each with the reason. */
  dropped: [what: string, reason: string][];
}

/** For a port that CI lets Docker choose, the same number is used on both sides, so that commands can name it. */
function portsOf(service: unknown, contexts: Contexts = {}): [host: string, inside: string][] {
  return [tableOf(service).ports ?? []].flat().map((port) => {
    const [host = "", inside = host] = fill(port, contexts)
      .replace(/\/tcp$/, "")
      .split(":")
      .slice(-2);
    return [host, inside];
  });
}

/** What `job.services.NAME.ports[N]` reads. */
export function servicesContext(services: unknown): object {
  const described = Object.entries(tableOf(services)).map(([name, service]) => [
    name,
    { ports: Object.fromEntries(portsOf(service).map(([host, inside]) => [inside, host])) },
  ]);
  return { services: Object.fromEntries(described) };
}

/** A job's container and services, without credentials or anything else that only its own workflow knows. */
export function containersOf(job: Record<string, unknown>, contexts: Contexts): Containers {
  const dropped: Containers["dropped"] = [];
  const copy = (name: string, written: unknown): Record<string, unknown> | undefined => {
    const source = typeof written === "string" ? { image: written } : tableOf(written);
    const plain = (values: Record<string, unknown>): Record<string, string> => {
      const entries = Object.entries(fillAll(values, contexts)).filter(([key, value]) => {
        const reason = obstacleIn(value, key);
        if (reason) dropped.push([`${key} of ${name}`, reason]);
        return value !== "" && !reason;
      });
      return Object.fromEntries(
        entries.map(([key, value]) => [key, value.replaceAll(WORKSPACE, "${{ github.workspace }}").trim()]),
      );
    };
    const { image, ...settings } = plain({ image: source.image, options: source.options, command: source.command });
    if (!image) return undefined;
    if (source.credentials) dropped.push([`credentials of ${name}`, "they are secrets"]);
    const env = plain(tableOf(source.env));
    const ports = portsOf(source, contexts)
      .map((pair) => pair.join(":"))
      .filter((pair) => !obstacleIn(pair));
    const volumes = Object.values(plain(Object.fromEntries([source.volumes ?? []].flat().entries())));
    const lists = Object.entries({ env, ports, volumes }).filter(([, list]) => Object.keys(list).length > 0);
    return { image, ...Object.fromEntries(lists), ...settings };
  };
  const services = Object.entries(tableOf(job.services)).flatMap(([name, written]) => {
    const service = copy(`the service ${name}`, written);
    return service ? [[name, service] as const] : [];
  });
  return { container: copy("the container", job.container), services: Object.fromEntries(services), dropped };
}
