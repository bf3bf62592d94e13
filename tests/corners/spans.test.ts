// A long run of empty blocks is mined as one span, which must leave the state that mining each block leaves.
import assert from "node:assert/strict";
import { it } from "node:test";
import { ALICE, STRANGER, hex, start, word } from "./chain.ts";

const WITHDRAWAL_REQUESTS = "0x00000961ef480eb55e80d19ad83579a64c007002";

for (const flags of [[], ["--miner.mineEveryBlock"]]) {
  const way = flags.length ? "block by block" : "across a span";

  for (const [hardfork, ether] of [["homestead", 5n], ["byzantium", 3n], ["london", 2n]] as const) {
    it(`pays the reward of ${hardfork} ${way}`, async (t) => {
      const chain = await start(t, "--hardfork", hardfork, "--miner.coinbase", STRANGER, ...flags);
      await chain.rpc("anvil_mine", hex(2000));
      for (const number of [2000, 1999, 900, 1]) assert.equal(await chain.balance(STRANGER, hex(number)), BigInt(number) * ether * 10n ** 18n);
    });
  }

  it(`lowers the excess behind the EIP-7002 fee by two a block ${way}`, async (t) => {
    const chain = await start(t, ...flags);
    await chain.mine({ from: ALICE, to: WITHDRAWAL_REQUESTS, data: `0x${"11".repeat(56)}`, value: "0x1" });
    for (const excess of [100, 5000]) {
      await chain.rpc("anvil_setStorageAt", WITHDRAWAL_REQUESTS, word(0), word(excess));
      await chain.rpc("anvil_mine", hex(2000));
      assert.equal(await chain.rpc("eth_getStorageAt", WITHDRAWAL_REQUESTS, word(0), "latest"), word(Math.max(0, excess - 4000)));
      if (excess < 4000) assert.equal(await chain.rpc("eth_call", { to: WITHDRAWAL_REQUESTS }, "latest"), word(1));
    }
  });
}
