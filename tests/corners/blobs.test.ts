import assert from "node:assert/strict";
import { it } from "node:test";
import { concat, hexlify, sha256, zeroPadBytes } from "ethers";
import { ALICE, BOB, start, type Chain } from "./chain.ts";
import { get } from "./get.ts";

const BLOBS = ["0x00", "0x0001"].map((data) => zeroPadBytes(data, 131_072));
/** The commitment to a blob of zeros is the point at infinity. */
const INFINITY = zeroPadBytes("0xc0", 48);

async function assertServes(chain: Chain) {
  const { blobVersionedHashes: hashes, blockHash } = await chain.rpc("eth_getTransactionByHash", await chain.send({ to: BOB, blobs: BLOBS }));
  assert.deepEqual(await chain.rpc("anvil_getBlobsByBlockId", "0x1", []), BLOBS);
  assert.deepEqual(await chain.rpc("anvil_getBlobsByBlockId", blockHash, [hashes[1]]), [BLOBS[1]]);
  for (const [route, blobs] of [
    ["1", BLOBS],
    ["head", BLOBS],
    [blockHash, BLOBS],
    ["genesis", []],
    [`1?versioned_hashes=${hashes[1]}`, [BLOBS[1]]],
    [`1?versioned_hashes=${hashes[1]},${hashes[0]}`, BLOBS],
    [`1?versioned_hashes=${hashes[0]}&versioned_hashes=${hashes[1]}`, BLOBS],
  ]) {
    assert.deepEqual((await get(chain, `/eth/v1/beacon/blobs/${route}`)).json().data, blobs, route);
  }
  assert.equal(hexlify((await get(chain, "/eth/v1/beacon/blobs/1", { accept: "application/octet-stream" })).bytes), concat(BLOBS));
  for (const [route, status] of [["9", 404], ["soon", 400], ["1?versioned_hashes=0x12", 400]] as const) {
    const reply = await get(chain, `/eth/v1/beacon/blobs/${route}`);
    assert.deepEqual([reply.status, reply.json().code], [status, status]);
  }
}

async function assertFills(chain: Chain, proofsPerBlob: number) {
  const { tx } = await chain.rpc("eth_fillTransaction", { from: ALICE, to: BOB, blobs: [BLOBS[0]] });
  assert.deepEqual([tx.type, tx.commitments, tx.blobVersionedHashes], ["0x3", [INFINITY], [`0x01${sha256(INFINITY).slice(4)}`]]);
  assert.deepEqual([tx.blobs, tx.proofs], [[BLOBS[0]], Array(proofsPerBlob).fill(INFINITY)]);
  assert.equal((await chain.mine(tx)).blobGasUsed, "0x20000");
}

for (const [hardfork, proofsPerBlob] of [["cancun", 1], ["osaka", 128]] as const) {
  // The tests of a hardfork share a node, which takes seconds to load the KZG setup.
  it(`has blobs in ${hardfork}`, async (t) => {
    const chain = await start(t, "--hardfork", hardfork);
    await t.test("serves a block's blobs over RPC and the beacon API", () => assertServes(chain));
    await t.test("fills a blob transaction so that it can be sent", () => assertFills(chain, proofsPerBlob));
  });
}

it("gives the time of genesis over RPC and the beacon API", async (t) => {
  const chain = await start(t, "--timestamp", "1700000000");
  await chain.rpc("evm_mine");
  assert.equal(await chain.rpc("anvil_getGenesisTime"), 1_700_000_000);
  assert.equal((await get(chain, "/eth/v1/beacon/genesis")).json().data.genesis_time, "1700000000");
});
