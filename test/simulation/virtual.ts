import crypto from "node:crypto";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { install } from "@sinonjs/fake-timers";
import type { Luck } from "./luck.ts";

/**
 * Replaces all that would make two plays of a seed differ: the clock, chance, the network, and file operations that
 * end whenever the disk is done.
 */
export function enterVirtualWorld(now: number, luck: Luck, fetch: unknown) {
  const bytes = (size: number) => Buffer.from(Array.from({ length: size }, () => luck.between(0, 256)));
  const replacements: [owner: any, name: string, value: unknown][] = [
    [globalThis, "fetch", fetch],
    [Math, "random", luck.next],
    [crypto, "randomBytes", bytes],
    [crypto, "randomUUID", () => bytes(16).toString("hex")],
    [fs.promises, "readFile", async (path, options) => fs.readFileSync(path, options)],
    [fs.promises, "rm", async (path, options) => fs.rmSync(path, options)],
  ];
  const real = replacements.map(([owner, name]) => [owner, name, owner[name]]);
  const clock = install({ now, toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  for (const [owner, name, value] of replacements) owner[name] = value;
  syncBuiltinESMExports();
  function leave() {
    clock.uninstall();
    for (const [owner, name, value] of real) owner[name] = value;
    syncBuiltinESMExports();
  }
  return { step: () => clock.nextAsync(), leave };
}
