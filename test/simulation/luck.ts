import { setTimeout as sleep } from "node:timers/promises";

/** Every choice in a simulation comes from one seeded stream, so a seed replays it. */
export function luckOf(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  function next() {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }
  for (let warming = 0; warming < 8; warming++) next();
  const between = (least: number, most: number) => Math.floor(least + next() * (most - least));
  return {
    next,
    between,
    chance: (probability: number) => next() < probability,
    pick: <T>(options: readonly T[]) => options[between(0, options.length)]!,
    pause: (leastMs: number, mostMs: number) => sleep(between(leastMs, mostMs)),
  };
}

export type Luck = ReturnType<typeof luckOf>;
