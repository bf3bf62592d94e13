// Times are those of the superchain registry and of docs.base.org.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { encodePacked, toHex } from "viem";
import { ALICE, BOB, ETHER, GWEI, balance, mine, receiptOf, send, sendRaw, word, type Fields } from "./nodes.ts";
import { L1_BLOCK, L1_FEE_VAULT, L1_SENDER, ORACLE, RECIPIENT, SEQUENCER_VAULT, SMALL_L1_FEE, deposit, setPrices } from "./op-stack.ts";
import { evmOf, p256Price, returning, takesGas, trace, traceBlock } from "./probes.ts";
import { HEADER, Upstream, forkOf, type Chain } from "./upstream.ts";

const [OP, BASE, OP_SEPOLIA, BASE_SEPOLIA, UNICHAIN] = [10, 8453, 11_155_420, 84_532, 130];
const [CANYON, ECOTONE, FJORD, HOLOCENE, ISTHMUS, JOVIAN] = [1_704_992_401, 1_710_374_401, 1_720_627_201, 1_736_445_601, 1_746_806_401, 1_764_691_201];
const [KARST, AZUL] = [1_783_526_401, 1_779_991_200];

const holoceneData = (denominator: number, elasticity: number) => encodePacked(["uint8", "uint32", "uint32"], [0, denominator, elasticity]);
const jovianData = (minimum: bigint) => encodePacked(["uint8", "uint32", "uint32", "uint64"], [1, 50, 4, minimum]);
const [ISTHMUS_HEADER, JOVIAN_HEADER] = [{ extraData: holoceneData(250, 6) }, { extraData: jovianData(0n) }];

const at = (id: number, time: number, header: object): Chain => ({ id, time, number: 130_000_000, header: { miner: SEQUENCER_VAULT, ...header }, flags: ["--optimism", "--hardfork", "isthmus", "--order", "fifo"] });

describe("a fork of an OP Stack chain", () => {
  const CASES: [string, string, number, Chain][] = [
    ["OP Mainnet at Canyon", "shanghai", 0, at(OP, CANYON, HEADER.shanghai)],
    ["Base at Ecotone", "cancun", 0, at(BASE, ECOTONE, HEADER.cancun)],
    ["OP Mainnet at Fjord", "cancun", 3450, at(OP, FJORD, HEADER.cancun)],
    ["OP Sepolia, which had Fjord earlier", "cancun", 3450, at(OP_SEPOLIA, 1_716_998_400, HEADER.cancun)],
    ["Unichain at Isthmus", "prague", 3450, at(UNICHAIN, ISTHMUS, ISTHMUS_HEADER)],
    ["OP Mainnet when Base had Azul", "prague", 3450, at(OP, AZUL, JOVIAN_HEADER)],
    ["Base at Azul", "osaka", 6900, at(BASE, AZUL, JOVIAN_HEADER)],
    ["Base Sepolia at Azul", "osaka", 6900, at(BASE_SEPOLIA, 1_776_708_000, JOVIAN_HEADER)],
    ["OP Mainnet at Karst", "osaka", 6900, at(OP, KARST, JOVIAN_HEADER)],
  ];
  for (const [name, hardfork, price, chain] of CASES) {
    it(`runs ${hardfork} on ${name}, with P256VERIFY at ${price} gas`, async (t) => {
      const node = await forkOf(t, chain);
      assert.deepEqual([await evmOf(node), await p256Price(node)], [hardfork, price]);
      assert.equal((await sendRaw(node, deposit())).status, "0x1");
      assert.deepEqual([await evmOf(node), await p256Price(node), await takesGas(node, 2 ** 24 + 1)], [hardfork, price, hardfork !== "osaka"]);
    });
  }

  const fees = (gasUsed: number, more = {}) => ({ gasLimit: toHex(120e6), gasUsed: toHex(gasUsed), baseFeePerGas: toHex(GWEI), ...more });
  const FEES: [string, Chain, bigint][] = [
    ["1/50 and a sixth of the limit before Canyon", at(OP, CANYON - 86_400, { ...HEADER.london, ...fees(40e6) }), GWEI + GWEI / 50n],
    ["1/250 from Canyon", at(BASE, FJORD, { ...HEADER.cancun, ...fees(40e6) }), GWEI + GWEI / 250n],
    ["extraData from Holocene", at(BASE, HOLOCENE + 86_400, { ...HEADER.cancun, ...fees(120e6, { extraData: holoceneData(40, 3) }) }), GWEI + (2n * GWEI) / 40n],
    ["Jovian's minimum", at(BASE, JOVIAN + 86_400, fees(0, { extraData: jovianData(GWEI - 5n) })), GWEI - 5n],
    ["Jovian's DA footprint", at(OP, JOVIAN + 86_400, fees(1e6, { ...JOVIAN_HEADER, blobGasUsed: toHex(60e6) })), GWEI + GWEI / 50n],
  ];
  for (const [rule, chain, baseFee] of FEES) {
    it(`takes the base fee from ${rule}`, async (t) => {
      const block = await mine(await forkOf(t, chain));
      assert.deepEqual([BigInt(block.baseFeePerGas), Number(block.gasLimit), block.extraData], [baseFee, 120e6, chain.header!.extraData ?? "0x"]);
    });
  }

  for (const id of [OP, BASE]) {
    it(`charges upstream's L1 prices on chain ${id}, and keeps upstream's predeploys`, async (t) => {
      const upstream = await Upstream.start(t, at(id, ISTHMUS, ISTHMUS_HEADER));
      await upstream.node.rpc("anvil_setCode", ORACLE, "0x6001");
      await upstream.node.rpc("anvil_setCode", L1_BLOCK, "0x6002");
      await upstream.node.rpc("anvil_setBalance", L1_FEE_VAULT, toHex(ETHER));
      await setPrices(upstream.node);
      const node = await upstream.fork();
      assert.equal(BigInt((await send(node, { to: BOB })).l1Fee), SMALL_L1_FEE);
      assert.deepEqual([await balance(node, L1_FEE_VAULT), await node.rpc("eth_getCode", ORACLE, "latest")], [ETHER + SMALL_L1_FEE, "0x6001"]);
    });
  }

  it("replays upstream's deposits and L1 fees for a trace", async (t) => {
    const upstream = await Upstream.start(t, at(BASE, ISTHMUS, ISTHMUS_HEADER));
    const sumOfBalances = returning(`73${L1_SENDER.slice(2)}3173${L1_FEE_VAULT.slice(2)}3101`);
    await upstream.node.rpc("anvil_setCode", RECIPIENT, sumOfBalances);
    await upstream.node.rpc("anvil_setCode", L1_BLOCK, "0x00");
    await setPrices(upstream.node);
    await upstream.node.rpc("evm_setAutomine", false);
    await upstream.node.rpc("eth_sendRawTransaction", deposit({ to: BOB }));
    await upstream.node.rpc("eth_sendTransaction", { from: ALICE, to: BOB });
    const last = await upstream.node.rpc<string>("eth_sendTransaction", { from: ALICE, to: RECIPIENT, gas: toHex(50_000) });
    const { number } = await mine(upstream.node);
    const node = await upstream.fork();

    const receipts = await upstream.node.rpc<Fields[]>("eth_getBlockReceipts", number);
    const traces = await traceBlock(node, number);
    assert.deepEqual(traces.map(({ txHash, result }) => [txHash, result.gasUsed]), receipts.map(({ transactionHash, gasUsed }) => [transactionHash, gasUsed]));
    assert.equal((await trace(node, last)).output, word(ETHER + SMALL_L1_FEE));
    assert.deepEqual(await receiptOf(node, last), await receiptOf(upstream.node, last));
  });

  it("is chosen for an unknown chain id by --optimism, with the hardfork that the header shows", async (t) => {
    const node = await forkOf(t, at(987_654, 1_600_000_000, ISTHMUS_HEADER), "--optimism");
    assert.deepEqual([(await sendRaw(node, deposit())).status, await evmOf(node), await p256Price(node)], ["0x1", "prague", 3450]);
  });

  it("runs the hardfork of --hardfork in new blocks", async (t) => {
    const node = await forkOf(t, at(OP, ECOTONE, HEADER.cancun), "--hardfork", "isthmus");
    await mine(node);
    assert.deepEqual([await evmOf(node), await p256Price(node)], ["prague", 3450]);
  });

  it("charges no L1 fee under --chain.kind ethereum", async (t) => {
    const upstream = await Upstream.start(t, at(OP, ISTHMUS, ISTHMUS_HEADER));
    await setPrices(upstream.node);
    const node = await upstream.fork("--chain.kind", "ethereum");
    assert.deepEqual([(await send(node, { to: BOB })).l1Fee, await balance(node, L1_FEE_VAULT)], [undefined, 0n]);
  });
});
