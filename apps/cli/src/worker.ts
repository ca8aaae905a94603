import type { Failure } from "./system/failure.js";
import { runJob, type Job, type Product } from "./work/fit.js";

/** What a thread of the pool does with a parcel of jobs. */
export default async function runParcel(jobs: Job[]): Promise<(Product | Failure)[]> {
  const results: (Product | Failure)[] = [];
  for (const job of jobs) results.push(await runJob(job));
  return results;
}
