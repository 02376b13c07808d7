import { createRequire } from "node:module";
import type { ExitStatus } from "./usage.ts";

// Importing these as ES modules would load parts of Node that nothing here needs.
const load = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import("node:fs") = load("node:fs");
const { Script }: typeof import("node:vm") = load("node:vm");

/**
 * Loads a command that the build bundled alone, with V8's compiled code for it. `lint` runs on every save and in every
 * hook, and compiling took most of its time. Another version of Node ignores the cache.
 */
export function loadPrecompiled(name: string): Promise<{ run: (args: string[]) => Promise<ExitStatus> }> {
  const [source, cache] = [".cjs", ".cache"].map((ending) => new URL(name + ending, import.meta.url)) as [URL, URL];
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(source, "utf8"), { filename: source.pathname, cachedData });
  return Promise.resolve(script.runInThisContext()(load));
}
