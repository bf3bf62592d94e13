// Starts the real binary on a free loopback port, and speaks plain JSON-RPC to it.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort } from "./ports.ts";

export const MNEMONIC = "test test test test test test test test test test test junk";
export const BINARY = process.env.DEVNODE ?? fileURLToPath(new URL("../../target/release/devnode", import.meta.url));

export interface RpcFailure {
  code: number;
  message: string;
  data?: unknown;
}

export interface Reply {
  result?: unknown;
  error?: RpcFailure;
}

export interface RunningNode {
  port: number;
  http: string;
  ws: string;
  process: ChildProcess;
  /** Everything that the node has printed so far, on both streams. */
  output(): string;
  /** The whole reply, whether it holds a result or an error. */
  reply(method: string, ...params: unknown[]): Promise<Reply>;
  /** The result. An error is thrown, with its `code` and `data`. */
  rpc<T = unknown>(method: string, ...params: unknown[]): Promise<T>;
  stop(): Promise<void>;
}

const children = new Set<ChildProcess>();
process.on("exit", () => children.forEach((child) => child.kill("SIGKILL")));

/** Starts devnode with `flags`. */
export function startDevnode(...flags: string[]): Promise<RunningNode> {
  if (!existsSync(BINARY)) throw new Error(`${BINARY} is not built: run cargo build --release`);
  return startNode(BINARY, flags);
}

/** Starts any node that takes `--port`, and waits for its first reply. */
export async function startNode(program: string, flags: string[]): Promise<RunningNode> {
  const port = await freePort();
  const child = spawn(program, [...flags, "--port", String(port)], { stdio: ["ignore", "pipe", "pipe"] });
  children.add(child);
  // At "exit", the last of the output may still be in the pipes.
  const exited = once(child, "close").finally(() => children.delete(child));
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (printed += chunk.toString()));

  const http = `http://127.0.0.1:${port}`;
  const reply = async (method: string, ...params: unknown[]): Promise<Reply> => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const response = await fetch(http, { method: "POST", headers: { "content-type": "application/json" }, body });
    return (await response.json()) as Reply;
  };
  const rpc = async <T>(method: string, ...params: unknown[]): Promise<T> => {
    const { result, error } = await reply(method, ...params);
    if (error) throw Object.assign(new Error(error.message), error);
    return result as T;
  };
  const stop = async (): Promise<void> => {
    child.kill("SIGTERM");
    await exited;
  };

  const deadline = Date.now() + 60_000;
  while (!(await reply("eth_chainId").catch(() => undefined))) {
    if (!children.has(child) || Date.now() > deadline) throw new Error(`${program} did not start:\n${printed}`);
    await sleep(10);
  }
  return { port, http, ws: `ws://127.0.0.1:${port}`, process: child, output: () => printed, reply, rpc, stop };
}
