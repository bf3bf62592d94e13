import assert from "node:assert/strict";
import { before, describe, it } from "node:test";
import { pad, toHex } from "viem";
import { Token, type Hex } from "../harness/contracts.ts";
import { newFolder } from "../harness/folders.ts";
import { callsTo, deploy, sendAsOneBlock, toCounter, type Request } from "./chain.ts";
import { withhold } from "./limits.ts";
import { PROVIDERS } from "./providers.ts";
import { coldFork, start, useUpstream } from "./upstream.ts";

const TRANSFERS = 60;
const CALLS = { tracer: "callTracer" };

// The upstream is a devnode, so that whole traces can be compared, whichever side makes them.
describe("the trace of the last transaction in a busy old block", () => {
  const upstream = useUpstream("devnode");
  let last: Hex;
  before(async () => {
    const toToken = callsTo(await deploy(upstream.node, Token, 1000n), Token.abi);
    const transfers = Array.from({ length: TRANSFERS }, (_, index) => toToken("transfer", pad(toHex(0x1000 + index), { size: 20 }), 1n));
    last = (await sendAsOneBlock(upstream.node, [toCounter("add", 1n), ...transfers, toCounter("add", 2n)])).at(-1)!;
    await upstream.node.rpc("evm_mine");
  });

  const TRACES: Record<string, () => Request> = {
    "a call trace": () => ["debug_traceTransaction", last, CALLS],
    "a call trace with logs": () => ["debug_traceTransaction", last, { ...CALLS, tracerConfig: { withLog: true } }],
    "struct logs": () => ["debug_traceTransaction", last],
    "a state diff": () => ["debug_traceTransaction", last, { tracer: "prestateTracer", tracerConfig: { diffMode: true } }],
    "Parity's trace": () => ["trace_transaction", last],
  };
  const OFFERS = [
    ["debug_ methods", undefined, 5],
    ["none", /^(debug|trace)_/, 20],
  ] as const;
  for (const [what, request] of Object.entries(TRACES)) {
    for (const [offer, refused, most] of OFFERS) {
      it(`takes at most ${most} round trips for ${what} if upstream offers ${offer}, and is the same offline`, async (t) => {
        const cache = ["--fork.cacheDir", newFolder()];
        const { node, proxy } = await coldFork(t, upstream.node, [...cache, "--fork.prefetch", "false"]);
        proxy.refused = refused;
        const expected = await upstream.node.rpc(...request());
        assert.deepEqual(await node.rpc(...request()), expected);
        assert.ok(proxy.trips.length <= most, proxy.trips.map(({ calls }) => `${calls.length} × ${calls[0].method}`).join(", "));
        assert.deepEqual(await (await start(t, "--fork.offline", ...cache)).rpc(...request()), expected);
      });
    }
  }

  it("does not mistake the state in the middle of the block for that of its parent", async (t) => {
    const { node } = await coldFork(t, upstream.node);
    await node.rpc("debug_traceTransaction", last);
    const { blockNumber } = await node.rpc<any>("eth_getTransactionByHash", last);
    assert.equal(Number(await node.rpc("eth_call", toCounter("count"), toHex(Number(blockNumber) - 1))), 110);
  });

  it("does not bring back an account that an earlier transaction of the block emptied", async (t) => {
    const source = await start(t, "--hardfork", "shanghai");
    const [doomed, reader] = [pad("0xd00d", { size: 20 }), pad("0xbeef", { size: 20 })];
    // CALLER, SELFDESTRUCT; and the EXTCODESIZE of that contract.
    await source.rpc("anvil_setCode", doomed, "0x33ff");
    await source.rpc("anvil_setCode", reader, "0x61d00d3b");
    await source.rpc("evm_mine");
    const [, reading] = await sendAsOneBlock(source, [{ to: doomed }, { to: reader }]);
    const { node } = await coldFork(t, source);
    assert.deepEqual(await node.rpc("debug_traceTransaction", reading), await source.rpc("debug_traceTransaction", reading));
  });

  it("keeps a JavaScript tracer's source here", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    const tracer = "{ privateWrites: 0, step(log) { if (log.op.toString() === 'SSTORE') this.privateWrites++; }, fault() {}, result() { return this.privateWrites; } }";
    assert.equal(await node.rpc("debug_traceTransaction", last, { tracer }), 1);
    assert.deepEqual(proxy.about("privateWrites"), []);
  });

  it("does not ask again for a trace that the provider's plan lacks", async (t) => {
    const { node, proxy } = await coldFork(t, upstream.node);
    const hits = withhold(proxy, /^debug_traceTransaction$/, PROVIDERS.Alchemy.missing!);
    assert.equal(Number((await node.rpc<any>("debug_traceTransaction", last, CALLS)).output), 113);
    const first = hits.count;
    assert.equal(Number((await node.rpc<any>("debug_traceTransaction", upstream.addTwo.transactionHash, CALLS)).output), 7);
    assert.deepEqual([first > 0, hits.count], [true, first]);
  });

  const USELESS = { "times out": { error: { code: -32000, message: "execution timeout" } }, "is empty": { result: {} }, "is null": { result: null } };
  for (const [flaw, reply] of Object.entries(USELESS)) {
    it(`is made here when upstream's ${flaw}`, async (t) => {
      const { node, proxy } = await coldFork(t, upstream.node);
      proxy.edit = ({ method }) => (method === "debug_traceTransaction" ? reply : undefined);
      for (const request of [TRACES["a call trace"](), TRACES["struct logs"]()]) assert.deepEqual(await node.rpc(...request), await upstream.node.rpc(...request));
    });
  }
});
