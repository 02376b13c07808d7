/** Ctrl-C, a plain `kill`, and a closed terminal. */
export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Gives a command time to clean up. A second Ctrl-C ends the process at once. */
export function watchForStop(): AbortSignal {
  const stopper = new AbortController();
  for (const signal of STOP_SIGNALS) process.once(signal, () => stopper.abort());
  // A closed terminal may hang up twice: through the shell, and through the kernel.
  process.on("SIGHUP", () => undefined);
  return stopper.signal;
}
