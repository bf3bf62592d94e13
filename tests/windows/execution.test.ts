// What depends on a system's stacks, and on the C code in the program.
import assert from "node:assert/strict";
import { test } from "node:test";
import { start } from "./wine.ts";

const to = `0x${"5e".repeat(20)}`;
/** PUSH0 five times, ADDRESS, GAS, CALL: it calls itself until the EVM refuses. */
const RECURSION = "0x5f5f5f5f5f305af1";

test("a call tree of the greatest depth is traced", async (t) => {
  const gas = `0x${(10 ** 13).toString(16)}`;
  const node = await start(t, "--hardfork", "prague", "--gas-limit", gas, "--miner.callGasLimit", gas);
  await node.rpc("anvil_setCode", to, RECURSION);
  interface Frame {
    calls?: Frame[];
  }
  let depth = 0;
  let frame: Frame | undefined = await node.rpc<Frame>("debug_traceCall", { to, gas }, "latest", { tracer: "callTracer" });
  for (; frame; frame = frame.calls?.[0]) depth++;
  // The transaction, 1,024 calls, and the one that is refused.
  assert.equal(depth, 1026);
});

test("a JavaScript tracer runs, and one that recurses without end is an error", async (t) => {
  const node = await start(t);
  await node.rpc("anvil_setCode", to, "0x5f5f01");
  const trace = (result: string) => {
    const tracer = `{ seen: [], step(log) { this.seen.push(log.op.toString()); }, fault() {}, result() { return ${result}; } }`;
    return node.rpc("debug_traceCall", { to }, "latest", { tracer });
  };
  await assert.rejects(trace("1 + this.result()"), /stack/i);
  assert.deepEqual(await trace("this.seen"), ["PUSH0", "PUSH0", "ADD", "STOP"]);
});
