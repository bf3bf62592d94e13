// Heights and times are those of bnb-chain/bsc, params/config.go.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { pad, toHex } from "viem";
import { ALICE, BOB, GWEI, address, mine, receiptOf, send, word } from "./nodes.ts";
import { evmOf, p256Price, returning, run, trace, traceBlock } from "./probes.ts";
import { HEADER, Upstream, forkOf, type Chain } from "./upstream.ts";

const [BSC, CHAPEL] = [56, 97];
const VALIDATOR = address("7a");
const VALIDATOR_SET = pad("0x1000", { size: 20 });

/** A validator in its turn seals with difficulty 2. The `mixHash` holds the milliseconds of the block's time. */
const PARLIA_HEADER = { difficulty: "0x2", mixHash: word(750), miner: VALIDATOR, gasLimit: toHex(100e6), baseFeePerGas: "0x0" };
const at = (id: number, number: number, time: number, header = {}): Chain => ({ id, number, time, header: { ...PARLIA_HEADER, ...header }, flags: ["--base-fee", 0, "--gas-price", 0] });
const PASCAL = at(BSC, 47_618_307, 1_742_436_600);

describe("a fork of BSC", () => {
  const CASES: [string, number, Chain][] = [
    ["istanbul", 0, at(BSC, 31_000_000, 1_692_500_000, HEADER.berlin)],
    ["london", 0, at(BSC, 31_302_048, 1_693_380_000, HEADER.london)],
    ["shanghai", 0, at(BSC, 35_490_444, 1_705_996_800, HEADER.london)],
    ["cancun", 3450, at(BSC, 39_769_787, 1_718_863_500, HEADER.cancun)],
    ["prague", 3450, PASCAL],
    ["osaka", 6900, at(BSC, 95_000_000, 1_777_343_400)],
    ["cancun", 3450, at(CHAPEL, 40_750_000, 1_716_962_820, HEADER.cancun)],
    ["prague", 3450, at(CHAPEL, 48_576_786, 1_740_452_880)],
  ];
  for (const [hardfork, price, chain] of CASES) {
    it(`runs ${hardfork} at time ${chain.time} of chain ${chain.id}, with P256VERIFY at ${price} gas`, async (t) => {
      const node = await forkOf(t, chain);
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
      await send(node, { to: BOB });
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
    });
  }

  it("gives the difficulty for opcode 0x44", async (t) => {
    const node = await forkOf(t, PASCAL);
    assert.equal(await run(node, "44"), 2n);
    await mine(node);
    assert.equal(await run(node, "44"), 2n);
  });

  it("keeps the gas limit, and a base fee of 0 after a full block", async (t) => {
    const block = await mine(await forkOf(t, { ...PASCAL, header: { ...PARLIA_HEADER, gasUsed: PARLIA_HEADER.gasLimit } }));
    assert.deepEqual([block.gasLimit, block.baseFeePerGas], [PARLIA_HEADER.gasLimit, "0x0"]);
  });

  // The validator ends a block by depositing the block's fees, in a transaction with no price and the largest gas limit.
  it("traces a system transaction, which is paid from the block's fees", async (t) => {
    const upstream = await Upstream.start(t, at(BSC, 95_000_000, 1_777_343_400));
    const fees = toHex(21_000n * GWEI);
    await upstream.node.rpc("anvil_setCode", VALIDATOR_SET, returning("47"));
    await upstream.node.rpc("anvil_impersonateAccount", VALIDATOR);
    await mine(upstream.node);
    await upstream.node.rpc("evm_setAutomine", false);
    const payment = await upstream.node.rpc<string>("eth_sendTransaction", { from: ALICE, to: BOB, gasPrice: toHex(GWEI) });
    const system = await upstream.node.rpc<string>("eth_sendTransaction", { from: VALIDATOR, to: VALIDATOR_SET, gasPrice: "0x0", gas: toHex(100_000) });
    await mine(upstream.node);
    upstream.changes.set(system, { gas: "0x7fffffffffffffff", value: fees });
    const node = await upstream.fork();

    const frame = await trace(node, system);
    assert.deepEqual([frame.from, frame.value, frame.output, frame.error], [VALIDATOR, fees, pad(fees), undefined]);
    const traces = await traceBlock(node, (await receiptOf(node, system)).blockNumber);
    assert.deepEqual(traces.map(({ txHash, result }) => [txHash, result.error]), [[payment, undefined], [system, undefined]]);
  });
});
