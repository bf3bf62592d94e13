import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Transaction, Wallet } from "ethers";
import { concat, parseGwei, type Hex } from "viem";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { STRANGER, alice, keyOf } from "./accounts.ts";
import { TRANSPORTS } from "./connection.ts";
import { BLOBS, GENERATOR, INFINITY } from "./constant-blobs.ts";
import { connectEthers } from "./ethers-client.ts";
import { connectViem, mined } from "./viem-client.ts";

const BLOB_GAS = 131_072n * BigInt(BLOBS.length);
const blobVersionedHashes = BLOBS.map(({ versionedHash }) => versionedHash);
const PAYMENT = { to: STRANGER, maxFeePerGas: parseGwei("9"), maxPriorityFeePerGas: parseGwei("2"), maxFeePerBlobGas: 100n };

/** A request for ethers. EIP-4844 has one proof for a blob, and EIP-7594 one for each of its 128 cells. */
function ethersRequest(cells: boolean, point: Hex) {
  const proof = concat(Array<Hex>(cells ? 128 : 1).fill(point));
  const blobs = BLOBS.map(({ data, commitment }) => ({ data, commitment, proof }));
  return { ...PAYMENT, type: 3, gasLimit: 21_000n, blobs, blobWrapperVersion: cells ? 1 : null };
}

async function signForViem(cells: boolean, fields: { chainId: number; nonce: number }): Promise<Hex> {
  // viem cannot serialise cell proofs.
  if (cells) return (await new Wallet(keyOf(alice)).signTransaction({ ...ethersRequest(cells, INFINITY), ...fields })) as Hex;
  const sidecars = BLOBS.map(({ data, commitment }) => ({ blob: data, commitment, proof: INFINITY }));
  return alice.signTransaction({ ...PAYMENT, ...fields, type: "eip4844", gas: 21_000n, blobVersionedHashes, sidecars });
}

for (const [eip, hardfork, cells] of [["EIP-4844", "prague", false], ["EIP-7594", "osaka", true]] as const) {
  describe(`${eip} sidecars on ${hardfork}`, () => {
    // One node for all, as it takes seconds to load the trusted setup.
    let node: RunningNode;
    before(async () => (node = await startDevnode("--hardfork", hardfork)));
    after(() => node.stop());

    it("are refused when their proofs are wrong", async (t) => {
      const { wallet } = await connectEthers(t, "http", node);
      const forged = wallet.sendTransaction(ethersRequest(cells, GENERATOR));
      await assert.rejects(forged, ({ error }: any) => /proof|kzg/i.test(error.message));
    });

    for (const transport of TRANSPORTS) {
      it(`are mined for ethers 6 over ${transport}, under a hash that leaves them out`, async (t) => {
        const { provider, wallet } = await connectEthers(t, transport, node);
        const receipt = (await (await wallet.sendTransaction(ethersRequest(cells, INFINITY))).wait())!;
        assert.deepEqual([receipt.type, receipt.blobGasUsed], [3, BLOB_GAS]);
        const served = (await provider.getTransaction(receipt.hash))!;
        assert.deepEqual(served.blobVersionedHashes, blobVersionedHashes);
        assert.equal(Transaction.from(served).hash, receipt.hash);
      });

      it(`are mined for viem over ${transport}, at the floor price while blocks stay under their target`, async (t) => {
        const { client } = await connectViem(t, transport, node);
        const [balance, nonce] = [await client.getBalance(alice), await client.getTransactionCount(alice)];
        const serializedTransaction = await signForViem(cells, { chainId: client.chain.id, nonce });
        const receipt = await mined(client, client.sendRawTransaction({ serializedTransaction }));
        assert.deepEqual([receipt.type, receipt.blobGasUsed, receipt.blobGasPrice], ["eip4844", BLOB_GAS, 1n]);
        assert.equal(await client.getBalance(alice), balance - 21_000n * receipt.effectiveGasPrice - BLOB_GAS);
        assert.equal((await client.getBlock()).blobGasUsed, BLOB_GAS);
      });
    }
  });
}
