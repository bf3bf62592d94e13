// A process's memory in MiB, as Linux counts it.
import { readFileSync } from "node:fs";

function read(pid: number, file: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s*(\\d+) kB`, "m").exec(readFileSync(`/proc/${pid}/${file}`, "utf8"))?.[1]) / 1024;
}

export const residentMiB = (pid: number) => read(pid, "status", "VmRSS");
export const peakMiB = (pid: number) => read(pid, "status", "VmHWM");

/** Resident memory, with each shared page divided among the processes that map it. */
export const proportionalMiB = (pid: number) => read(pid, "smaps_rollup", "Pss");
