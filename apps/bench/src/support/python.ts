import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/**
 * Runs a script of `apps/bench/peers` on one thread and returns the JSON that it prints. If it cannot
 * run, says why on standard error and returns `undefined`, so that the other columns still appear.
 */
export function runPythonPeer<Result>(script: string, args: string[] = []): Result | undefined {
  // Benchmarks run as bundles in apps/bench/dist.
  const path = fileURLToPath(new URL(`../peers/${script}`, import.meta.url));
  const run = spawnSync("python3", [path, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: peerEnvironment(),
  });
  if (run.status === 0) return JSON.parse(run.stdout) as Result;
  const cause = run.error?.message ?? run.stderr.trim().split("\n").at(-1);
  console.error(`Left out ${script}, which needs python3 with NumPy and SciPy: ${cause}`);
  return undefined;
}

/** The environment in which NumPy runs on one thread. */
export function peerEnvironment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    OMP_NUM_THREADS: "1",
    OPENBLAS_NUM_THREADS: "1",
    MKL_NUM_THREADS: "1",
    // These would tie OpenBLAS to an older, slower kernel than it picks by itself.
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
  };
}
