import { availableParallelism, cpus, totalmem } from "node:os";

/** The processor, memory, system and Node version, as one line to print under a table of timings. */
export function describeHardware(): string {
  const processor = cpus()[0]?.model.trim() ?? "Unknown processor";
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${processor}, ${availableParallelism()} cores, ${memory} GiB, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
}
