// What an installed `devnode` must do, however it was installed.
import assert from "node:assert/strict";
import { Counter } from "../harness/contracts.ts";
import { type Reply } from "../harness/node.ts";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";
import { start, type Outcome } from "./command.ts";

/** The selector of `count()`. */
const COUNT = "0x06661abd";
const FORTY_TWO = (42).toString(16).padStart(64, "0");

/** Starts the node, waits on /health, deploys a contract and calls it, and then ends the node with Ctrl-C. */
export async function assertDeploysAndCalls(command: string[], cwd: string): Promise<Outcome> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const node = start([...command, "--port", String(port)], { cwd });
  const died = node.outcome.then(({ stdout, stderr }) => assert.fail(`the node ended early:\n${stdout}${stderr}`));
  try {
    const health = await Promise.race([until(() => fetch(`${url}/health`).catch(() => undefined)), died]);
    assert.equal(health.status, 200);
    // The explorer's page is a 200 too, at any path.
    assert.match(health.headers.get("content-type") ?? "", /^application\/json/);
    await health.json();

    const [from] = await rpc<string[]>(url, "eth_accounts");
    const hash = await rpc<string>(url, "eth_sendTransaction", { from, data: Counter.bytecode + FORTY_TWO });
    const { contractAddress } = await rpc<{ contractAddress: string }>(url, "eth_getTransactionReceipt", hash);
    assert.equal(await rpc(url, "eth_call", { to: contractAddress, data: COUNT }, "latest"), `0x${FORTY_TWO}`);
  } finally {
    node.signal("SIGINT");
  }
  return node.outcome;
}

async function rpc<T>(url: string, method: string, ...params: unknown[]): Promise<T> {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
  const { result, error } = (await response.json()) as Reply;
  assert.equal(error, undefined);
  return result as T;
}
