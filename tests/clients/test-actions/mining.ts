import assert from "node:assert/strict";
import { parseGwei } from "viem";
import { STRANGER } from "../accounts.ts";
import { until } from "../../harness/until.ts";
import { mined } from "../viem-client.ts";
import { mineOne, pay, type Check } from "./check.ts";

export const MINING_CHECKS: Check[] = [
  {
    actions: ["mine"],
    effect: "adds linked blocks",
    async run(client) {
      await client.mine({ blocks: 3 });
      const head = await client.getBlock();
      assert.equal(head.number, 3n);
      assert.equal(head.parentHash, (await client.getBlock({ blockNumber: 2n })).hash);
    },
  },
  {
    actions: ["setAutomine", "getAutomine"],
    effect: "hold a transaction until a block is asked for, and then mine at once again",
    async run(client) {
      await client.setAutomine(false);
      assert.equal(await client.getAutomine(), false);
      const hash = await pay(client);
      assert.equal(await client.getBlockNumber(), 0n);
      assert.deepEqual((await mineOne(client)).transactions, [hash]);
      await client.setAutomine(true);
      assert.equal(await client.getAutomine(), true);
      const height = await client.getBlockNumber();
      assert.equal((await mined(client, pay(client))).blockNumber, height + 1n);
    },
  },
  {
    actions: ["setIntervalMining", "getIntervalMining"],
    effect: "mine with no transaction, and report the seconds between blocks",
    async run(client) {
      await client.setIntervalMining({ interval: 1 });
      assert.equal(await client.getIntervalMining(), 1);
      await until(() => client.getBlockNumber());
      assert.deepEqual((await client.getBlock({ blockNumber: 1n })).transactions, []);
    },
  },
  {
    actions: ["setBlockGasLimit"],
    effect: "bounds the next block",
    async run(client) {
      await client.setBlockGasLimit({ gasLimit: 50_000n });
      await client.setAutomine(false);
      const hashes = [await pay(client), await pay(client), await pay(client)];
      const { gasLimit, transactions } = await mineOne(client);
      assert.deepEqual([gasLimit, transactions], [50_000n, hashes.slice(0, 2)]);
    },
  },
  {
    actions: ["setCoinbase"],
    effect: "names the miner of the next block",
    async run(client) {
      await client.setCoinbase({ address: STRANGER });
      assert.equal((await mineOne(client)).miner, STRANGER);
    },
  },
  {
    actions: ["setNextBlockBaseFeePerGas"],
    effect: "holds for one block, from which EIP-1559 goes on",
    async run(client) {
      await client.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei("80") });
      assert.equal((await mineOne(client)).baseFeePerGas, parseGwei("80"));
      assert.equal((await mineOne(client)).baseFeePerGas, parseGwei("70"));
    },
  },
  {
    actions: ["setMinGasPrice"],
    effect: "sets the price that is suggested and taken before London",
    flags: ["--hardfork", "berlin"],
    async run(client) {
      const gasPrice = parseGwei("50");
      await client.setMinGasPrice({ gasPrice });
      assert.equal(await client.getGasPrice(), gasPrice);
      assert.equal((await mined(client, pay(client, { gasPrice }))).effectiveGasPrice, gasPrice);
    },
  },
];
