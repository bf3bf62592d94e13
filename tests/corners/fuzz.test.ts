// FUZZ_SEED and FUZZ_ROUNDS give another run, or a longer one.
import assert from "node:assert/strict";
import { it } from "node:test";
import { ALICE, BOB, callTo, start, word, type Chain } from "./chain.ts";
import { dumpOf, packed } from "./files.ts";
import { Mutator } from "./mutator.ts";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);
const INTERNAL_ERROR = -32603;

/** Sends each valid input, and then mutations of it. */
async function fuzz(chain: Chain, method: string, inputs: unknown[], toParams: (input: unknown) => unknown[]) {
  const mutator = new Mutator(SEED);
  for (const valid of inputs) {
    await chain.rpc(method, ...toParams(valid));
    for (let round = 0; round < ROUNDS; round++) {
      const input = mutator.mutate(round % 3 ? valid : mutator.mutate(valid));
      const place = `seed ${SEED}, round ${round}: ${JSON.stringify(input).slice(0, 2000)}`;
      const { error } = await chain.node.reply(method, ...toParams(input)).catch(() => assert.fail(`no reply at ${place}`));
      if (error) assert.ok(error.code !== INTERNAL_ERROR && error.message && !/internal error|panic/i.test(error.message), `${error.message} at ${place}`);
    }
  }
  assert.doesNotMatch(chain.node.output(), /panicked/);
  await chain.block();
}

it("loads or refuses each mutated dump", async (t) => {
  const chain = await start(t, "--accounts", "1");
  await chain.send({ data: "0x60095f5560015ff3" });
  const edited = { best_block_number: 3, accounts: { [BOB]: { nonce: 1, balance: "0x1", code: "0x00", storage: { [word(1)]: word(2) } } } };
  await fuzz(chain, "anvil_loadState", [await dumpOf(chain), edited], (dump) => [packed(dump)]);
});

it("signs or refuses each mutation of typed data", async (t) => {
  const types = { Node: [{ name: "ids", type: "int8[2]" }, { name: "tag", type: "bytes4" }, { name: "children", type: "Node[]" }] };
  const leaf = { ids: [1, "-2"], tag: "0x01020304", children: [] };
  const data = { types, primaryType: "Node", domain: { name: "a", chainId: 1, verifyingContract: BOB }, message: { ...leaf, children: [leaf] } };
  await fuzz(await start(t), "eth_signTypedData_v4", [data], (input) => [ALICE, input]);
});

it("encodes or refuses each mutated call", async (t) => {
  const calls = [["f(uint256,address,bytes4)", ["1.5 gwei", BOB, "0x01020304"]], ["g((int8,string)[],bool[2])", ['[(-1,"a")]', "[true,false]"]]];
  await fuzz(await start(t), "devnode_encodeCall", calls, (call) => (Array.isArray(call) ? call : [call]));
});

it("traces or refuses with each mutation of the options", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: await chain.install(`60015f5560015f525f5fa0${callTo(BOB)}`) });
  const tracerConfig = { callTracer: { withLog: true }, prestateTracer: { diffMode: true }, flatCallTracer: { convertParityErrors: true }, erc7562Tracer: { stackTopItemsSize: 3, ignoredOpcodes: ["0x1"] } };
  const options = [
    { enableMemory: true, disableStack: false, limit: 500, timeout: "1m30s" },
    { tracer: "muxTracer", tracerConfig },
    { tracer: "{fault(){},result(){},step(log){log.stack.length()&&log.stack.peek(0);log.memory.slice(0,0)}}", timeout: "2s" },
  ];
  await fuzz(chain, "debug_traceTransaction", options, (input) => [hash, input]);
});
