import assert from "node:assert/strict";
import { it } from "node:test";
import { ALICE, STRANGER, callTo, hex, start } from "./chain.ts";

const CALLS = { tracer: "callTracer" };
const LOG = "5f5fa0";

it("words each halt as geth does, in the first frame and in an inner one", async (t) => {
  const chain = await start(t);
  for (const [code, text] of [
    ["01", "stack underflow (0 <=> 2)"],
    ["5f5ff1", "stack underflow (2 <=> 7)"],
    ["5f82", "stack underflow (1 <=> 3)"],
    ["5f91", "stack underflow (1 <=> 3)"],
    ["5f".repeat(1025), "stack limit reached 1024 (1023)"],
    ["fe", "invalid opcode: INVALID"],
    ["0c", "invalid opcode: opcode 0xc not defined"],
    ["5f56", "invalid jump destination"],
    ["60015f5f3e", "return data out of bounds"],
    ["5b5f56", "out of gas"],
    ["5f5ffd", "execution reverted"],
  ]) {
    const to = await chain.install(code);
    assert.equal((await chain.trace({ to }, CALLS)).error, text);
    assert.equal((await chain.trace({ to: await chain.install(callTo(to)) }, CALLS)).calls[0].error, text);
  }
});

it("words each failed creation as geth does", async (t) => {
  const chain = await start(t);
  for (const [data, text] of [
    ["0x6110005ff3", "contract creation code storage out of gas"],
    ["0x6160015ff3", "max code size exceeded"],
    ["0x60ef5f5360015ff3", "invalid code: must not begin with 0xef"],
  ]) {
    const { error } = await chain.trace({ data }, CALLS);
    assert.ok(error.startsWith(text), error);
  }
});

it("numbers logs through the block, and places them among the calls", async (t) => {
  const chain = await start(t, "--no-mining");
  const [inner, reverting] = [await chain.install(LOG), await chain.install(`${LOG}5f5ffd`)];
  const to = await chain.install(LOG + callTo(inner) + callTo(reverting) + LOG);
  const hashes = [await chain.send({ to, gas: hex(200_000) }), await chain.send({ to, gas: hex(200_000) })];
  await chain.rpc("evm_mine");
  const options = { ...CALLS, tracerConfig: { withLog: true } };
  const places = (frame: any) => (frame.logs ?? []).map((log: any) => [Number(log.index), Number(log.position)]);
  const block = await chain.rpc("debug_traceBlockByNumber", "latest", options);
  for (const [index, hash] of hashes.entries()) {
    const trace = await chain.rpc("debug_traceTransaction", hash, options);
    const first = 3 * index;
    assert.deepEqual([trace, ...trace.calls].map(places), [[[first, 0], [first + 2, 2]], [[first + 1, 0]], []]);
    assert.deepEqual(block[index].result, trace);
  }
});

it("runs each tracer of a muxTracer with an empty or a null config", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: await chain.install(callTo(STRANGER)), data: "0x1234567800" });
  const tracers = ["callTracer", "prestateTracer", "4byteTracer", "noopTracer", "flatCallTracer"];
  for (const config of [{}, null]) {
    const tracerConfig = Object.fromEntries(tracers.map((name) => [name, config]));
    const all = await chain.rpc("debug_traceTransaction", hash, { tracer: "muxTracer", tracerConfig });
    assert.deepEqual(all["4byteTracer"], { "0x12345678-1": 1 });
    for (const tracer of tracers) assert.deepEqual(all[tracer], await chain.rpc("debug_traceTransaction", hash, { tracer }), tracer);
    assert.deepEqual(await chain.rpc("debug_traceTransaction", hash, { tracer: "muxTracer", tracerConfig: config }), {});
  }
});

for (const hardfork of ["shanghai", "osaka"]) {
  it(`shows a self-destruct to oneself in ${hardfork}`, async (t) => {
    const chain = await start(t, "--hardfork", hardfork);
    const to = await chain.install("30ff");
    const hash = await chain.send({ to, value: "0x7" });
    const [frame] = (await chain.rpc("debug_traceTransaction", hash, CALLS)).calls;
    assert.deepEqual([frame.type, frame.from, frame.to, frame.value], ["SELFDESTRUCT", to, to, "0x7"]);
    const [, { type, action }] = await chain.rpc("trace_transaction", hash);
    assert.deepEqual([type, action], ["suicide", { address: to, refundAddress: to, balance: "0x7" }]);
    // EIP-6780: an older contract keeps its ether.
    assert.equal(await chain.balance(to), hardfork === "osaka" ? 7n : 0n);
  });
}

it("simulates a transfer log for a self-destruct to oneself, and none for CALLCODE", async (t) => {
  const chain = await start(t);
  const transfers = async (to: string) => {
    const simulation = { traceTransfers: true, blockStateCalls: [{ calls: [{ from: ALICE, to, value: "0x7" }] }] };
    const [{ calls }] = await chain.rpc("eth_simulateV1", simulation, "latest");
    return calls[0].logs.map(({ topics, data }: any) => [`0x${topics[1].slice(26)}`, `0x${topics[2].slice(26)}`, Number(data)]);
  };
  const destructs = await chain.install("30ff");
  assert.deepEqual(await transfers(destructs), [[ALICE, destructs, 7], [destructs, destructs, 7]]);
  const calls = await chain.install(callTo(STRANGER, 2, "f2") + callTo(STRANGER, 3));
  assert.deepEqual(await transfers(calls), [[ALICE, calls, 7], [calls, STRANGER, 3]]);
});
