// Runs `ponder start` on a copy of ./project.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { newFolder } from "../harness/folders.ts";
import { freePort } from "../harness/ports.ts";
import type { Settings } from "./project/ponder.config.ts";

/** What the project's handlers have noted for one chain, in the chain's order. */
export type Index = Record<"logs" | "calls" | "payments" | "blocks", string[]>;

export interface RunningPonder {
  /** Reads the chain's index until `isDone` accepts it. */
  waitFor(chainId: number, isDone: (index: Index) => boolean): Promise<Index>;
  /** The warnings and errors so far. */
  complaints: string[];
  stop(): Promise<void>;
}

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export async function startPonder(settings: Settings): Promise<RunningPonder> {
  const cwd = newFolder();
  cpSync(here("project"), cwd, { recursive: true });
  symlinkSync(here("node_modules"), join(cwd, "node_modules"));
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));

  const port = await freePort();
  const flags = ["--schema", "test", "--hostname", "127.0.0.1", "--port", String(port), "--log-level", "warn", "--log-format", "json"];
  const env = { PATH: process.env.PATH, HOME: cwd, PONDER_TELEMETRY_DISABLED: "1", SETTINGS: JSON.stringify(settings) };
  const child = spawn(process.execPath, [here("node_modules/.bin/ponder"), "start", ...flags], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  process.on("exit", () => child.kill("SIGKILL"));
  const closed = once(child, "close");
  const complaints: string[] = [];
  for (const stream of [child.stdout, child.stderr]) createInterface(stream).on("line", (line) => complaints.push(line));

  async function read(chainId: number): Promise<Index> {
    const index: Index = { logs: [], calls: [], payments: [], blocks: [] };
    // Ponder listens only once it has built the project.
    const response = await fetch(`http://127.0.0.1:${port}/entries`).catch(() => undefined);
    if (!response?.ok) return index;
    for (const entry of (await response.json()) as { chainId: number; kind: keyof Index; text: string }[]) {
      if (entry.chainId === chainId) index[entry.kind].push(entry.text);
    }
    return index;
  }

  async function waitFor(chainId: number, isDone: (index: Index) => boolean): Promise<Index> {
    // The deadline only turns a hang into a failure.
    const deadline = Date.now() + 240_000;
    for (;;) {
      const index = await read(chainId);
      if (isDone(index)) return index;
      const isRunning = child.exitCode === null && child.signalCode === null;
      assert(isRunning && Date.now() < deadline, `Ponder stopped at ${index.blocks.length} blocks:\n${complaints.join("\n")}`);
      await sleep(100);
    }
  }

  async function stop(): Promise<void> {
    child.kill("SIGKILL");
    await closed;
  }

  return { waitFor, complaints, stop };
}
