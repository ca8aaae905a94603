import { Bench } from "tinybench";

/** How long {@link timeInterleaved} runs. */
export interface TimingOptions {
  /** How many turns each task gets. Default: 5. */
  rounds?: number;
  /** The least length of a turn; every turn makes at least one call. Default: 100. */
  milliseconds?: number;
}

/**
 * The shortest call of each task, in milliseconds. The tasks take turns, so that a busy spell of the
 * machine or a cold compiler costs none of them its best time.
 */
export function timeInterleaved<Name extends string>(
  tasks: Record<Name, () => unknown>,
  { rounds = 5, milliseconds = 100 }: TimingOptions = {},
): Record<Name, number> {
  const names = Object.keys(tasks) as Name[];
  const best = Object.fromEntries(names.map((name) => [name, Infinity])) as Record<Name, number>;
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ time: milliseconds, iterations: 1, warmup: false, throws: true });
    for (const name of names) bench.add(name, tasks[name]);
    bench.runSync().forEach(({ result }, k) => {
      best[names[k]] = Math.min(best[names[k]], result?.latency.min ?? Infinity);
    });
  }
  return best;
}
