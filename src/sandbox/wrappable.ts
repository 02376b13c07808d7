import type { World } from "./world.ts";

type Operation<Args extends unknown[], Result> = (world: World, ...args: Args) => Result;
type Wrapper<Args extends unknown[], Result> = (usual: Operation<Args, Result>, world: World, ...args: Args) => Result;

export interface Wrappable<Args extends unknown[], Result> extends Operation<Args, Result> {
  /** From now on, in this sandbox alone, `wrapper` is called instead. It may call what was there before. */
  wrap: (world: World, wrapper: Wrapper<Args, Result>) => void;
}

/** Marks an operation that a program which embeds the sandbox may change, to see how a client copes. */
export function wrappable<Args extends unknown[], Result>(plain: Operation<Args, Result>): Wrappable<Args, Result> {
  const current = (world: World): Operation<Args, Result> =>
    (world.wrapped.get(plain) as Operation<Args, Result> | undefined) ?? plain;

  function wrap(world: World, wrapper: Wrapper<Args, Result>): void {
    const usual = current(world);
    world.wrapped.set(plain, (...all: [World, ...Args]) => wrapper(usual, ...all));
  }

  return Object.assign((world: World, ...args: Args) => current(world)(world, ...args), { wrap });
}
