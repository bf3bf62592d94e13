import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { hexToBytes, toHex, type Hex } from "viem";
import { newFolder } from "../harness/folders.ts";
import { startAnvil } from "../harness/foundry.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";

const STRANGER = `0x${"5e".repeat(20)}`;
/** Stores 9 in slot 0, and deploys the single byte 0x00. */
const INIT_CODE = "0x60095f5560015ff3";

describe("Anvil goes on from a dump of devnode's", () => {
  let devnode: RunningNode;
  let dump: Hex;
  let from: string;
  let contract: string;

  before(async () => {
    devnode = await startDevnode("--compat", "anvil");
    [from] = await devnode.rpc<string[]>("eth_accounts");
    contract = (await devnode.rpc<any>("eth_sendTransactionSync", { from, data: INIT_CODE })).contractAddress;
    await devnode.rpc("eth_sendTransactionSync", { from, to: STRANGER, value: "0x7" });
    await devnode.rpc("anvil_mine", "0x3");
    dump = await devnode.rpc<Hex>("anvil_dumpState");
  });
  after(() => devnode.stop());

  async function assertGoesOn(anvil: RunningNode) {
    assert.equal(await anvil.rpc("eth_blockNumber"), "0x5");
    assert.equal(await anvil.rpc("eth_getBalance", STRANGER, "latest"), "0x7");
    assert.equal(await anvil.rpc("eth_getBalance", from, "latest"), await devnode.rpc("eth_getBalance", from, "latest"));
    assert.equal(await anvil.rpc("eth_getTransactionCount", from, "latest"), "0x2");
    assert.equal(await anvil.rpc("eth_getCode", contract, "latest"), "0x00");
    assert.equal(await anvil.rpc("eth_getStorageAt", contract, "0x0", "latest"), toHex(9, { size: 32 }));
    const { status, blockNumber } = await anvil.rpc<any>("eth_sendTransactionSync", { from, to: STRANGER, value: "0x1" });
    assert.deepEqual([status, blockNumber], ["0x1", "0x6"]);
    const { parentHash } = await anvil.rpc<any>("eth_getBlockByNumber", "0x6", false);
    assert.equal(parentHash, (await devnode.rpc<any>("eth_getBlockByNumber", "0x5", false)).hash);
  }

  it("given to anvil_loadState", async (t) => {
    const anvil = await startAnvil(import.meta.url);
    t.after(() => anvil.stop());
    await anvil.rpc("anvil_loadState", dump);
    await assertGoesOn(anvil);
  });

  it("given to --load-state", async (t) => {
    const file = join(newFolder(), "state.json");
    writeFileSync(file, gunzipSync(hexToBytes(dump)));
    const anvil = await startAnvil(import.meta.url, "--load-state", file);
    t.after(() => anvil.stop());
    await assertGoesOn(anvil);
  });
});
