// Heights and times are those of the hardforks' meta EIPs.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { toHex } from "viem";
import type { RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { BOB, ETHER, GWEI, address, balance, devnode, latest, mine, send } from "./nodes.ts";
import { evmOf, p256Price, run, takesGas, trace } from "./probes.ts";
import { HEADER, MIX_HASH, Upstream, forkOf, type Chain } from "./upstream.ts";

/** A node answers requests before it has printed this. */
const bannerOf = (node: RunningNode) => until(() => (node.output().includes("Listening on") ? node.output() : undefined));
const DIFFICULTY = 14n * 10n ** 15n;
const mined = (header: object) => ({ ...header, difficulty: toHex(DIFFICULTY), mixHash: MIX_HASH });
const LONDON: Chain = { id: 1, number: 15_000_000, time: 1_655_778_535, header: mined(HEADER.london) };

describe("a fork of Ethereum", () => {
  const CASES: [string, string, Chain][] = [
    ["mainnet in 2018", "byzantium", { id: 1, number: 5_000_000, time: 1_517_319_693, header: mined(HEADER.berlin) }],
    ["mainnet's first Istanbul block", "istanbul", { id: 1, number: 9_069_000, time: 1_575_764_709, header: mined(HEADER.berlin) }],
    ["mainnet's first Berlin block", "berlin", { id: 1, number: 12_244_000, time: 1_618_481_223, header: mined(HEADER.berlin) }],
    ["mainnet in June 2022", "london", LONDON],
    ["mainnet in 2023", "shanghai", { id: 1, number: 18_000_000, time: 1_693_066_895, header: HEADER.shanghai }],
    ["mainnet a day before Osaka", "prague", { id: 1, number: 23_928_000, time: 1_764_798_551 - 86_400 }],
    ["mainnet's first Osaka block", "osaka", { id: 1, number: 23_935_694, time: 1_764_798_551 }],
    ["Sepolia in 2024", "cancun", { id: 11_155_111, number: 6_000_000, time: 1_717_000_000, header: HEADER.cancun }],
    // Mainnet was still on Prague at both times.
    ["Sepolia's first Osaka block", "osaka", { id: 11_155_111, number: 9_408_577, time: 1_760_427_360 }],
    ["Hoodi's first Osaka block", "osaka", { id: 560_048, number: 1_507_305, time: 1_761_677_592 }],
    ["Hoodi in June 2025", "prague", { id: 560_048, number: 600_000, time: 1_750_000_000 }],
  ];
  for (const [name, hardfork, chain] of CASES) {
    it(`runs ${hardfork} at ${name}, in that block and in new ones`, async (t) => {
      const node = await forkOf(t, chain);
      assert.equal(await evmOf(node), hardfork);
      assert.equal((await send(node, { to: BOB })).status, "0x1");
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, hardfork === "osaka" ? 6900 : 0]);
    });
  }

  it("gives a difficulty for opcode 0x44 before the merge, and the mixHash after it", async (t) => {
    const before = await forkOf(t, LONDON);
    assert.equal(await run(before, "44"), DIFFICULTY);
    const { difficulty } = await mine(before);
    assert.equal(await run(before, "44"), BigInt(difficulty));
    const after = await forkOf(t, { id: 1, number: 16_000_000, time: 1_668_811_907, header: { ...HEADER.london, mixHash: MIX_HASH } });
    assert.equal(await run(after, "44"), BigInt(MIX_HASH));
  });

  it("keeps the gas limit, and goes on from the base fee by EIP-1559", async (t) => {
    const full = { gasLimit: toHex(28e6), gasUsed: toHex(28e6), baseFeePerGas: toHex(80n * GWEI) };
    const block = await mine(await forkOf(t, { ...LONDON, header: { ...LONDON.header, ...full } }));
    assert.deepEqual([block.gasLimit, block.baseFeePerGas, block.withdrawalsRoot], [full.gasLimit, toHex(90n * GWEI), undefined]);
  });

  it("has no base fee before London, so the miner gets the whole price beside the reward of 2 ether", async (t) => {
    const node = await forkOf(t, CASES[2][2]);
    const before = await balance(node, (await mine(node)).miner);
    await send(node, { to: BOB, gasPrice: toHex(3n * GWEI) });
    const { miner, baseFeePerGas } = await latest(node);
    assert.deepEqual([baseFeePerGas, (await balance(node, miner)) - before], [undefined, 2n * ETHER + 21_000n * 3n * GWEI]);
  });

  it("caps a transaction's gas only from Osaka on", async (t) => {
    const [prague, osaka] = [await forkOf(t, CASES[5][2]), await forkOf(t, CASES[6][2])];
    assert.deepEqual([await takesGas(prague, 2 ** 24 + 1), await takesGas(osaka, 2 ** 24), await takesGas(osaka, 2 ** 24 + 1)], [true, true, false]);
  });

  it("takes the rules of the chain that a reset forks", async (t) => {
    const [upstream, node] = await Promise.all([Upstream.start(t, LONDON), devnode(t, "--fork.disableCache")]);
    await node.rpc("anvil_reset", { forking: { jsonRpcUrl: upstream.url } });
    await mine(node);
    assert.equal(await evmOf(node), "london");
    await node.rpc("anvil_reset");
    assert.equal(await evmOf(node), "osaka");
  });
});

describe("a fork of an unknown chain", () => {
  for (const hardfork of ["shanghai", "cancun", "prague"] as const) {
    it(`guesses ${hardfork} from the header, and says so`, async (t) => {
      const node = await forkOf(t, { id: 987_654, header: HEADER[hardfork] });
      await mine(node);
      assert.equal(await evmOf(node), hardfork);
      assert.match(await bannerOf(node), new RegExp(`^(?=.*${hardfork})(?=.*(guess|header))`, "im"));
    });
  }

  it("is the only kind that is said to be guessed", async (t) => {
    const node = await forkOf(t, LONDON);
    assert.doesNotMatch(await bannerOf(node), /guess/i);
  });
});

describe("flags on a fork", () => {
  it("set the hardfork, gas limit and base fee of new blocks, and leave old blocks their rules", async (t) => {
    const upstream = await Upstream.start(t, LONDON);
    await upstream.node.rpc("anvil_setCode", address("5f"), "0x5f");
    await mine(upstream.node);
    const { transactionHash } = await send(upstream.node, { to: address("5f"), gas: toHex(50_000) });
    const node = await upstream.fork("--hardfork", "cancun", "--gas-limit", 12_345_678, "--miner.baseFee", 777);
    assert.equal(await evmOf(node), "cancun");
    const block = await mine(node);
    assert.deepEqual([await evmOf(node), Number(block.gasLimit), Number(block.baseFeePerGas)], ["cancun", 12_345_678, 777]);
    await assert.rejects(run(node, "5f", toHex(LONDON.number! + 1)), /opcode/);
    // Anvil ran its PUSH0, which London lacks.
    assert.match((await trace(node, transactionHash)).error!, /opcode/);
  });

  it("change the chain id without changing whose rules run", async (t) => {
    const node = await forkOf(t, LONDON, "--chain-id", 10);
    const receipt = await send(node, { to: BOB });
    assert.deepEqual([await run(node, "46"), await evmOf(node), receipt.l1Fee], [10n, "london", undefined]);
  });

  it("refuse a kind of chain that does not exist, and name those that do", async (t) => {
    await assert.rejects(devnode(t, "--chain.kind", "solana"), /ethereum.*optimism.*arbitrum/s);
  });
});

it("a fork keeps the blob base fee of its block, unless no blob could pay it", async (t) => {
  // EIP-4844's fee is about e to the power of the excess over Cancun's update fraction.
  for (const [exponent, fee] of [[10, 22_026n], [40, 1n]] as const) {
    const header = { ...HEADER.cancun, excessBlobGas: toHex(exponent * 3_338_477) };
    assert.equal(await run(await forkOf(t, { id: 1, number: 20_000_000, time: 1_717_281_407, header }), "4a"), fee);
  }
});
