// A process's memory in MiB, as Linux counts it.
import { readFileSync } from "node:fs";

function status(pid: number, field: string): number {
  return Number(new RegExp(`^${field}:\\s*(\\d+) kB`, "m").exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

export const residentMiB = (pid: number) => status(pid, "VmRSS");
export const peakMiB = (pid: number) => status(pid, "VmHWM");
