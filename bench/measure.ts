import { GCProfiler } from "node:v8";

export function percentile(values: number[], share: number): number {
  return (
    values.toSorted((one, other) => one - other)[Math.min(values.length - 1, Math.floor(values.length * share))] ??
    Number.NaN
  );
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

export interface Cost {
  ms: number;
  /** All that was allocated on the heap, whether or not it was collected meanwhile. */
  mb: number;
}

async function costOnce(operation: () => unknown): Promise<Cost> {
  globalThis.gc?.();
  const profiler = new GCProfiler();
  profiler.start();
  const [start, heap] = [performance.now(), process.memoryUsage().heapUsed];
  await operation();
  const [ms, grown] = [performance.now() - start, process.memoryUsage().heapUsed - heap];
  const freed = profiler
    .stop()
    .statistics.map((gc) => gc.beforeGC.heapStatistics.usedHeapSize - gc.afterGC.heapStatistics.usedHeapSize);
  return { ms, mb: freed.reduce((sum, bytes) => sum + bytes, grown) / 2 ** 20 };
}

/** The median of some runs, after one to warm up. */
export async function costOf(operation: () => unknown, count = 5): Promise<Cost> {
  const runs: Cost[] = [];
  for (let index = 0; index <= count; index++) runs.push(await costOnce(operation));
  const median = (key: keyof Cost): number =>
    percentile(
      runs.slice(1).map((run) => run[key]),
      0.5,
    );
  return { ms: median("ms"), mb: median("mb") };
}
