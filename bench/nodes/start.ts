// Starts devnode or a peer, without its log, on a free loopback port.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { BINARY } from "../../tests/harness/node.ts";
import { freePort } from "../../tests/harness/ports.ts";
import { Client } from "../rpc/client.ts";
import { adopt, newFolder, removeFolder } from "./lifetime.ts";

export const NODES = { devnode: "devnode", anvil: "Anvil", hardhat: "Hardhat" };
export type NodeName = keyof typeof NODES;

/** The flags of devnode and Anvil, and the settings of Hardhat's network. */
export interface Settings {
  devnode?: string[];
  anvil?: string[];
  hardhat?: object;
}

export interface Node {
  client: Client;
  port: number;
  pid: number;
  /** Milliseconds from the spawn to the first reply, which is tried for about every millisecond. */
  startTime: number;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

const START_TIMEOUT = 120_000;
const inBench = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export function hardhatConfig(folder: string, settings?: object) {
  const network = { type: "edr-simulated" as const, loggingEnabled: false, ...settings };
  return { networks: { default: network, node: network }, paths: { artifacts: join(folder, "artifacts"), cache: join(folder, "cache") } };
}

function launch(name: NodeName, settings: Settings, port: number, folder: string) {
  const run = (program: string, args: string[], cwd = folder, env = process.env) =>
    spawn(program, [...args, "--port", String(port)], { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  switch (name) {
    case "devnode":
      return run(BINARY, ["--quiet", ...(settings.devnode ?? [])]);
    case "anvil":
      return run(inBench("node_modules/.bin/anvil"), ["--quiet", "--cache-path", folder, ...(settings.anvil ?? [])]);
    case "hardhat": {
      const args = [inBench("node_modules/.bin/hardhat"), "--config", inBench("nodes/hardhat.config.mjs"), "node", "--hostname", "127.0.0.1"];
      // Under CI, Hardhat asks no questions and sends no telemetry.
      const env = { ...process.env, CI: "true", BENCH_HARDHAT_CONFIG: JSON.stringify(hardhatConfig(folder, settings.hardhat)) };
      return run(process.execPath, args, inBench(""), env);
    }
  }
}

export async function start(name: NodeName, settings: Settings = {}): Promise<Node> {
  const [port, folder] = [await freePort(), newFolder()];
  const began = performance.now();
  const child = launch(name, settings, port, folder);
  const ended = adopt(child, "SIGKILL");
  let complaints = "";
  child.on("error", (error) => (complaints += error.message));
  child.stderr.on("data", (chunk: Buffer) => (complaints += chunk.toString()));

  let client: Client | undefined;
  const stop = async (signal: NodeJS.Signals = "SIGKILL") => {
    if (client && child.signalCode && !child.killed) console.error(`${NODES[name]} died of ${child.signalCode}: ${complaints.trim()}`);
    client?.close();
    child.kill(signal);
    await ended;
    removeFolder(folder);
  };
  while (!(client = await Client.connect(port).catch(() => undefined))) {
    if (child.exitCode !== null || child.signalCode || performance.now() - began > START_TIMEOUT) {
      await stop();
      throw new Error(`${NODES[name]} did not start: ${complaints.trim()}`);
    }
    await sleep(1);
  }
  await client.rpc("eth_accounts");
  return { client, port, pid: child.pid ?? NaN, startTime: performance.now() - began, stop };
}

/** Gives `work` a fresh node, and stops it afterwards. */
export async function withNode<T>(name: NodeName, settings: Settings, work: (node: Node) => Promise<T>): Promise<T> {
  const node = await start(name, settings);
  try {
    return await work(node);
  } finally {
    await node.stop();
  }
}
