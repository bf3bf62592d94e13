import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { keccak256, toHex, zeroHash, type Hex } from "viem";
import { Counter } from "../harness/contracts.ts";
import { STRANGER, alice } from "./accounts.ts";
import { TRANSPORTS } from "./connection.ts";
import { provenValue } from "./merkle-proof.ts";
import { connectViem, deploy, mined } from "./viem-client.ts";

const EMPTY_ROOT = keccak256("0x80");
const UNUSED_SLOT = toHex(5, { size: 32 });

for (const transport of TRANSPORTS) {
  describe(`eth_getProof over ${transport}`, () => {
    it("proves an account's nonce and balance against the header's state root", async (t) => {
      const { client } = await connectViem(t, transport);
      await mined(client, client.sendTransaction({ to: STRANGER, value: 1n }));
      const { accountProof, ...claimed } = await client.getProof({ address: alice.address, storageKeys: [] });
      const balance = await client.getBalance(alice);
      const [nonce, proven, ...hashes] = provenValue((await client.getBlock()).stateRoot, alice.address, accountProof) as Hex[];
      assert.deepEqual([BigInt(nonce), BigInt(proven), ...hashes], [1n, balance, EMPTY_ROOT, keccak256("0x")]);
      assert.deepEqual([claimed.nonce, claimed.balance, claimed.storageHash], [1, balance, EMPTY_ROOT]);
    });

    it("proves a contract's code and storage, now and in an old block", async (t) => {
      const { client } = await connectViem(t, transport);
      const counter = await deploy(client, Counter, 7n);
      await mined(client, client.writeContract({ ...counter, functionName: "add", args: [5n] }));
      for (const [blockNumber, count] of [[1n, 7n], [2n, 12n]]) {
        const { stateRoot } = await client.getBlock({ blockNumber });
        const proof = await client.getProof({ address: counter.address, storageKeys: [zeroHash, UNUSED_SLOT], blockNumber });
        const account = provenValue(stateRoot, counter.address, proof.accountProof);
        assert.deepEqual(account, ["0x01", "0x", proof.storageHash, keccak256(Counter.deployedBytecode)]);
        const [used, unused] = proof.storageProof;
        assert.deepEqual([used.value, unused.value], [count, 0n]);
        assert.equal(provenValue(proof.storageHash, zeroHash, used.proof), toHex(count, { size: 1 }));
        assert.equal(provenValue(proof.storageHash, UNUSED_SLOT, unused.proof), undefined);
      }
    });

    it("proves that an account is absent", async (t) => {
      const { client } = await connectViem(t, transport);
      await client.mine({ blocks: 1 });
      const { accountProof } = await client.getProof({ address: STRANGER, storageKeys: [] });
      assert.equal(provenValue((await client.getBlock()).stateRoot, STRANGER, accountProof), undefined);
    });
  });
}
