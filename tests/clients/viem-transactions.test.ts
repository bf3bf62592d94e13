import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { keccak256, parseEventLogs, serializeTransaction, zeroAddress } from "viem";
import { Counter } from "../harness/contracts.ts";
import { STRANGER, alice, bob } from "./accounts.ts";
import { ENVELOPES, delegationTo } from "./envelopes.ts";
import { TRANSPORTS } from "./connection.ts";
import { connectViem, deploy, mined } from "./viem-client.ts";

const SIGNERS = [["viem", alice], ["the node", alice.address]] as const;

for (const transport of TRANSPORTS) {
  describe(`viem over ${transport}: transaction types`, () => {
    for (const [signer, account] of SIGNERS) {
      for (const { name, fields, gasUsed, price } of ENVELOPES) {
        it(`charges the protocol's price for a payment of type ${name} signed by ${signer}`, async (t) => {
          const { client } = await connectViem(t, transport);
          const before = await client.getBalance(alice);
          const receipt = await mined(client, client.sendTransaction({ account, to: STRANGER, value: 3n, ...fields }));
          const paid = price((await client.getBlock()).baseFeePerGas!);
          assert.deepEqual([receipt.type, receipt.gasUsed, receipt.effectiveGasPrice], [name, gasUsed, paid]);
          assert.equal(await client.getBalance(alice), before - 3n - gasUsed * paid);
          assert.equal(await client.getBalance({ address: STRANGER }), 3n);

          const served = await client.getTransaction({ hash: receipt.transactionHash });
          assert.equal(keccak256(serializeTransaction({ ...served, data: served.input }, served)), receipt.transactionHash);
        });
      }

      it(`runs delegated code in an eip7702 transaction signed by ${signer}`, async (t) => {
        const { client } = await connectViem(t, transport);
        const { address: contractAddress, abi } = await deploy(client, Counter, 100n);
        const authorizationList = [await client.signAuthorization({ account: bob, contractAddress })];
        const add = { account, address: bob.address, abi, functionName: "add", args: [4n], authorizationList };
        const receipt = await mined(client, client.writeContract(add));
        assert.equal(receipt.type, "eip7702");
        assert.equal(await client.getCode(bob), delegationTo(contractAddress));
        assert.equal(await client.getTransactionCount(bob), 1);
        const [log] = parseEventLogs({ abi, logs: receipt.logs });
        assert.deepEqual([log.address, log.args], [bob.address.toLowerCase(), { by: alice.address, amount: 4n, total: 4n }]);
      });
    }

    it("lets a delegated account send, and clears its code on a delegation to zero", async (t) => {
      const { client } = await connectViem(t, transport);
      for (const [contractAddress, code] of [[STRANGER, delegationTo(STRANGER)], [zeroAddress, undefined]] as const) {
        const authorizationList = [await client.signAuthorization({ account: bob, contractAddress, executor: "self" })];
        await mined(client, client.sendTransaction({ account: bob, to: STRANGER, authorizationList }));
        assert.equal(await client.getCode(bob), code);
      }
      assert.equal(await client.getTransactionCount(bob), 4);
    });

    it("chooses type 2 for a send that names no fee", async (t) => {
      const { client } = await connectViem(t, transport);
      assert.equal((await mined(client, client.sendTransaction({ to: STRANGER }))).type, "eip1559");
    });

    it("refuses a transaction for another chain, and takes one from before EIP-155", async (t) => {
      const { client } = await connectViem(t, transport);
      const send = async (chainId?: number) => {
        const transaction = { to: STRANGER, gas: 21_000n, nonce: 0, chainId, ...ENVELOPES[0].fields };
        return client.sendRawTransaction({ serializedTransaction: await alice.signTransaction(transaction) });
      };
      await assert.rejects(send(client.chain.id + 1), { details: /chain ?id/i });
      assert.equal((await mined(client, send())).status, "success");
    });
  });
}
