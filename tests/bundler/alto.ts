// Starts Pimlico's bundler Alto in safe mode, in which it traces the validation of each operation (ERC-7562).
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { parseEther, toHex, type Address, type Hex } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { newFolder } from "../harness/folders.ts";
import { type RunningNode } from "../harness/node.ts";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";

const PROGRAM = fileURLToPath(new URL("node_modules/@pimlico/alto/esm/cli/alto.js", import.meta.url));
const LOOPBACK = new URL("loopback.mjs", import.meta.url).href;

export interface RunningBundler {
  url: string;
  stop(): Promise<void>;
}

export async function startAlto(node: RunningNode, entryPoint: Address): Promise<RunningBundler> {
  const port = await freePort();
  const flags = [
    ["--rpc-url", node.http],
    ["--entrypoints", entryPoint],
    ["--executor-private-keys", await fundedKey(node)],
    ["--utility-private-key", await fundedKey(node)],
    ["--safe-mode", "true"],
    ["--port", String(port)],
  ].flat();
  // Alto reports to Sentry only if a variable or a .env file tells it to, so it gets no variables and an empty folder.
  const child = spawn(process.execPath, ["--import", LOOPBACK, PROGRAM, ...flags], { env: {}, cwd: newFolder() });
  const exited = once(child, "exit");
  process.on("exit", () => child.kill("SIGKILL"));
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (printed += chunk.toString()));

  const url = `http://127.0.0.1:${port}`;
  const stop = async () => {
    child.kill("SIGKILL");
    await exited;
  };
  try {
    await until(async () => {
      if (child.exitCode !== null) throw new Error(`Alto exited with code ${child.exitCode}`);
      return (await fetch(`${url}/health`).catch(() => undefined))?.ok;
    });
  } catch (cause) {
    await stop();
    throw new Error(`Alto did not start:\n${printed}`, { cause });
  }
  return { url, stop };
}

async function fundedKey(node: RunningNode): Promise<Hex> {
  const key = generatePrivateKey();
  await node.rpc("anvil_setBalance", privateKeyToAddress(key), toHex(parseEther("100")));
  return key;
}
