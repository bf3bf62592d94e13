// Heights and rules are those of Bor: internal/cli/server/chains and params/protocol_params.go.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { toHex, zeroAddress } from "viem";
import { BOB, GWEI, address, mine, send, word } from "./nodes.ts";
import { evmOf, hasPointEvaluation, leastPrice, p256Price, returning, run, takesCode, takesGas, trace, traceBlock } from "./probes.ts";
import { HEADER, Upstream, forkOf, type Chain } from "./upstream.ts";

const [POLYGON, AMOY] = [137, 80_002];
const [DELHI, AHMEDABAD, BHILAI, MADHUGIRI, DANDELI, LISOVO] = [38_189_056, 62_278_656, 73_440_256, 80_084_800, 81_424_000, 83_756_500];

/** Bor's headers have looked the same since London. */
const BOR_HEADER = { ...HEADER.london, difficulty: "0x16", mixHash: word(0), miner: zeroAddress, extraData: `0x${"ab".repeat(97)}`, gasLimit: toHex(40e6) };
const at = (number: number, id = POLYGON, header = {}): Chain => ({ id, number, header: { ...BOR_HEADER, ...header } });

describe("a fork of Polygon PoS", () => {
  const CASES: [number, number, string, number][] = [
    [POLYGON, 50_522_000, "london", 0],
    [POLYGON, 50_523_000, "shanghai", 0],
    [POLYGON, 54_876_000, "cancun", 3450],
    [POLYGON, BHILAI, "prague", 3450],
    [POLYGON, LISOVO, "osaka", 6900],
    [AMOY, 5_423_600, "cancun", 3450],
    [AMOY, 22_765_056, "prague", 3450],
  ];
  for (const [id, number, hardfork, price] of CASES) {
    it(`runs ${hardfork} at block ${number} of chain ${id}, with P256VERIFY at ${price} gas`, async (t) => {
      const node = await forkOf(t, at(number, id));
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
      await send(node, { to: BOB });
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
    });
  }

  it("gives the difficulty for opcode 0x44, and has no point evaluation under Prague", async (t) => {
    const node = await forkOf(t, at(BHILAI));
    assert.equal(await run(node, "44"), 0x16n);
    const { difficulty } = await mine(node);
    assert.notEqual(difficulty, "0x0");
    assert.deepEqual([await run(node, "44"), await hasPointEvaluation(node)], [BigInt(difficulty), false]);
  });

  it("has Osaka's MODEXP from Madhugiri, and point evaluation from then until Lisovo", async (t) => {
    for (const [number, price, hasIt] of [[BHILAI, 200, false], [MADHUGIRI, 500, true], [LISOVO, 500, false]] as const) {
      const node = await forkOf(t, at(number));
      assert.deepEqual([await leastPrice(node, 0x05), await hasPointEvaluation(node)], [price, hasIt]);
    }
  });

  const BASE_FEE = 64n * GWEI;
  const FEES: [string, number, bigint][] = [
    ["by 1/8 before Delhi", DELHI - 100, BASE_FEE / 8n],
    ["by 1/16 from Delhi", DELHI, BASE_FEE / 16n],
    ["by 1/64 from Bhilai", BHILAI, BASE_FEE / 64n],
    ["toward a target of 65% from Dandeli", DANDELI, (BASE_FEE * 35n) / 65n / 64n],
  ];
  for (const [rule, number, rise] of FEES) {
    it(`raises the base fee after a full block ${rule}`, async (t) => {
      const block = await mine(await forkOf(t, at(number, POLYGON, { gasUsed: BOR_HEADER.gasLimit, baseFeePerGas: toHex(BASE_FEE) })));
      assert.deepEqual([BigInt(block.baseFeePerGas), block.gasLimit], [BASE_FEE + rise, BOR_HEADER.gasLimit]);
    });
  }

  it("allows 32 KiB of code from Ahmedabad", async (t) => {
    const [before, after] = [await forkOf(t, at(AHMEDABAD - 100)), await forkOf(t, at(AHMEDABAD))];
    assert.deepEqual([await takesCode(before, 24_577), await takesCode(after, 32_768), await takesCode(after, 32_769)], [false, true, false]);
  });

  it("caps a transaction at 2^25 gas from Madhugiri", async (t) => {
    assert.equal(await takesGas(await forkOf(t, at(BHILAI)), 2 ** 25 + 1), true);
    for (const number of [MADHUGIRI, LISOVO]) {
      const node = await forkOf(t, at(number));
      assert.deepEqual([await takesGas(node, 2 ** 25), await takesGas(node, 2 ** 25 + 1)], [true, false]);
    }
  });

  for (const [number, type] of [[BHILAI, "0x0"], [MADHUGIRI, "0x7f"]] as const) {
    it(`shows and traces a block that ends in a state sync of type ${type}`, async (t) => {
      const upstream = await Upstream.start(t, at(number));
      await upstream.node.rpc("anvil_setCode", address("b1"), returning("44"));
      await mine(upstream.node);
      const receipt = await send(upstream.node, { to: address("b1") });
      const hashes = upstream.surround(receipt, [], [{ type, from: zeroAddress, to: zeroAddress }]);
      const node = await upstream.fork();

      assert.equal((await node.rpc<any>("eth_getTransactionByHash", hashes[1])).type, type);
      assert.equal((await trace(node, hashes[0])).output, word(0x16));
      const traces = await traceBlock(node, receipt.blockNumber);
      assert.deepEqual(traces.map(({ txHash, result }) => [txHash, result.gasUsed, result.error]), [[hashes[0], receipt.gasUsed, undefined], [hashes[1], "0x0", undefined]]);
    });
  }

  it("runs Ethereum's rules when --chain.kind says so", async (t) => {
    const node = await forkOf(t, at(BHILAI), "--chain.kind", "ethereum", "--hardfork", "prague");
    await mine(node);
    assert.deepEqual([await p256Price(node), await hasPointEvaluation(node), await takesCode(node, 24_577)], [0, true, false]);
  });

  it("lets a flag set the size of code", async (t) => {
    const node = await forkOf(t, at(BHILAI), "--chain.codeSizeLimit", 1000);
    await mine(node);
    assert.deepEqual([await takesCode(node, 1000), await takesCode(node, 1001)], [true, false]);
  });
});
