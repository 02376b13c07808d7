#!/usr/bin/env node
import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";

// Built as CommonJS. `lint` runs on every save and in every hook, and cannot wait for the loader of ES modules or for
// compiling. So it has a bundle of its own, with V8's compiled code, which another Node ignores.

const args = process.argv.slice(2);
if (args[0] === "lint") {
  const [filename, cache] = [`${__dirname}/lint.cjs`, `${__dirname}/lint.cache`];
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  void new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext()(require).run(args);
} else {
  // The bundler does not follow a name in a variable.
  const everyCommand = "./cli.mjs";
  void import(everyCommand);
}
