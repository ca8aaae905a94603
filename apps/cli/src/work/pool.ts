import { availableParallelism } from "node:os";
import { setImmediate as yieldToSignals } from "node:timers/promises";
import { toFailure, type Failure } from "../system/failure.js";
import { statOf } from "../system/input.js";
import { runJob, type Job, type Product } from "./fit.js";

/** A thread must load and warm up the estimator, which pays only if it gets this many bytes to fit. */
const BYTES_PER_THREAD = 2_000_000;

/** What a fit costs however short the record is, as bytes. */
const BYTES_PER_FILE = 100_000;

/** How many jobs per thread may be ahead of the one that is awaited. It bounds the results held in memory. */
const LEAD = 16;

function threadsFor(jobs: Job[], asked?: number): number {
  const stats = jobs.map(({ files }) => statOf(files[0]));
  if (jobs.some(({ files }) => files[0] === "-")) return 1;
  const work = stats.reduce((sum, file) => sum + BYTES_PER_FILE + (file?.size ?? 0), 0);
  return Math.min(
    jobs.length,
    asked ?? Math.min(availableParallelism(), Math.floor(work / BYTES_PER_THREAD)),
  );
}

/** Each job's result, in the order given. `asked` is the number of threads, if the user chose it. */
export async function* runJobs(jobs: Job[], asked?: number): AsyncGenerator<Product | Failure> {
  const threads = threadsFor(jobs, asked);
  if (threads < 2) {
    for (const job of jobs) {
      yield await runJob(job);
      await yieldToSignals();
    }
    return;
  }
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: new URL("worker.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
  });
  const start = (job: Job): Promise<Product | Failure> =>
    pool.run(job).catch((error: unknown) => toFailure(error, { file: job.files[0] }));
  const running: Promise<Product | Failure>[] = [];
  try {
    for (const job of jobs) {
      if (running.push(start(job)) > LEAD * threads) yield* running.splice(0, 1);
    }
    yield* running;
  } finally {
    await pool.destroy();
  }
}
