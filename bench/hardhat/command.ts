// Runs Hardhat's command line in a project, on its own network or on devnode, and measures it. The project is not edited:
// Node imports the plugin before the command starts, which does what the import in a config does.
import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync, readdirSync } from "node:fs";
import { findPackageJSON } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { adopt, newFolder } from "../nodes/lifetime.ts";
import { residentMiB } from "../nodes/memory.ts";

export const PLUGIN = new URL("../../packages/hardhat-devnode/dist/index.mjs", import.meta.url);
const METER = new URL("meter.mjs", import.meta.url);
const SAMPLE_MS = 250;

export type NetworkName = "hardhat" | "devnode";

/** What meter.mjs reports for one process. */
interface Reading {
  clients: string[];
  requests: number;
  networks: number;
  providerSeconds: number;
  startSeconds: number;
  processorSeconds: number;
  peakMiB: number;
}

/** Each count and time is the sum over the command's processes, except for `seconds`, which is by the clock. */
export interface Run extends Reading {
  seconds: number;
  /** How many processes started a network. */
  processes: number;
  exitCode: number | null;
  output: string;
}

/** The path of the project's `hardhat` command. It throws if Hardhat is not installed there. */
export function findCommand(folder: string): string {
  const manifest = findPackageJSON("hardhat", join(folder, "package.json")) ?? "";
  const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin: { hardhat: string } };
  return join(dirname(manifest), bin.hardhat);
}

/** The command's output is written to the file `log`. */
export async function runHardhat(folder: string, network: NetworkName, args: string[], log: string): Promise<Run> {
  const readings = join(newFolder(), "readings.jsonl");
  const imports = (network === "devnode" ? [PLUGIN, METER] : [METER]).map((url) => `--import ${url.href}`);
  const env = {
    ...process.env,
    PATH: dirname(process.execPath) + delimiter + process.env.PATH,
    NODE_OPTIONS: [process.env.NODE_OPTIONS ?? "", ...imports].join(" "),
    // A project may import the plugin itself.
    HARDHAT_DEVNODE: network === "devnode" ? "on" : "off",
    BENCH_METER: readings,
    // Under CI, Hardhat asks nothing and reports nothing.
    CI: "true",
  };
  const file = openSync(log, "w");
  const began = performance.now();
  const child = spawn(process.execPath, [findCommand(folder), ...args], { cwd: folder, env, stdio: ["ignore", file, file] });
  let sampledMiB = 0;
  const sampler = setInterval(() => (sampledMiB = Math.max(sampledMiB, treeMiB(child.pid ?? 0))), SAMPLE_MS);
  await adopt(child, "SIGKILL");
  const seconds = (performance.now() - began) / 1000;
  clearInterval(sampler);
  closeSync(file);
  if (child.signalCode) throw new Error(`hardhat ${args.join(" ")} was ended by ${child.signalCode}`);

  const all = readFileSync(readings, "utf8").trim().split("\n").map((line) => JSON.parse(line) as Reading);
  const sum = (field: Exclude<keyof Reading, "clients">) => all.reduce((total, reading) => total + reading[field], 0);
  return {
    seconds,
    processes: all.filter((reading) => reading.networks > 0).length,
    exitCode: child.exitCode,
    output: readFileSync(log, "utf8"),
    clients: [...new Set(all.flatMap((reading) => reading.clients))],
    requests: sum("requests"),
    networks: sum("networks"),
    providerSeconds: sum("providerSeconds"),
    startSeconds: sum("startSeconds"),
    processorSeconds: sum("processorSeconds"),
    // Samples see processes that run side by side, and each process's own peak sees what falls between two samples.
    peakMiB: Math.max(sampledMiB, ...all.map((reading) => reading.peakMiB)),
  };
}

/** The memory of a process and its descendants. One that ends meanwhile counts as none. */
function treeMiB(pid: number): number {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8"));
    const children = lists.join(" ").match(/\d+/g) ?? [];
    return children.reduce((total, child) => total + treeMiB(Number(child)), residentMiB(pid) || 0);
  } catch {
    return 0;
  }
}
