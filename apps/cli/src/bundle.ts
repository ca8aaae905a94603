// What the launchers call. Each part is set up only when it is first imported.
import type { Failure } from "./system/failure.js";
import type { Job, Product } from "./work/fit.js";

/** Runs one command line. */
export async function run(words: string[]): Promise<void> {
  return (await import("./program.js")).run(words);
}

/** What a thread of the pool does with a parcel of jobs. */
export async function runParcel(jobs: Job[]): Promise<(Product | Failure)[]> {
  const { runJob } = await import("./work/fit.js");
  const results: (Product | Failure)[] = [];
  for (const job of jobs) results.push(await runJob(job));
  return results;
}
