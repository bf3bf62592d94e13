import assert from "node:assert/strict";
import { parseEther, toHex } from "viem";
import { Counter, Token } from "../../harness/contracts.ts";
import { STRANGER, alice, bob } from "../accounts.ts";
import { deploy, mined, type Client } from "../viem-client.ts";
import { pay, type Check } from "./check.ts";

const stranger = { address: STRANGER };
const fromStranger = { account: STRANGER, to: bob.address };
const NO_KEY = { details: /signer|unknown account|not recognized/i };

const fundStranger = (client: Client) => client.setBalance({ ...stranger, value: parseEther("1") });

export const STATE_CHECKS: Check[] = [
  {
    actions: ["setBalance"],
    effect: "replaces a balance",
    async run(client) {
      await client.setBalance({ address: bob.address, value: 2n ** 100n });
      assert.equal(await client.getBalance(bob), 2n ** 100n);
    },
  },
  {
    actions: ["addBalance"],
    effect: "adds to a balance",
    async run(client) {
      const before = await client.getBalance(bob);
      await client.addBalance({ address: bob.address, value: 5n });
      assert.equal(await client.getBalance(bob), before + 5n);
    },
  },
  {
    actions: ["setCode"],
    effect: "makes an address run the code",
    async run(client) {
      await client.setCode({ ...stranger, bytecode: Counter.deployedBytecode });
      assert.equal(await client.getCode(stranger), Counter.deployedBytecode);
      assert.equal(await client.readContract({ ...stranger, abi: Counter.abi, functionName: "add", args: [3n] }), 3n);
    },
  },
  {
    actions: ["setNonce"],
    effect: "gives the next transaction its nonce",
    async run(client) {
      await client.setNonce({ address: alice.address, nonce: 42 });
      const { transactionHash: hash } = await mined(client, pay(client));
      assert.equal((await client.getTransaction({ hash })).nonce, 42);
    },
  },
  {
    actions: ["setStorageAt"],
    effect: "changes what a contract reads",
    async run(client) {
      const counter = await deploy(client, Counter, 7n);
      await client.setStorageAt({ address: counter.address, index: 0, value: toHex(99, { size: 32 }) });
      assert.equal(await client.readContract({ ...counter, functionName: "count" }), 99n);
    },
  },
  {
    actions: ["dealErc20"],
    effect: "sets one holder's token balance",
    async run(client) {
      const token = await deploy(client, Token, 100n);
      await client.dealErc20({ ...stranger, token: token.address, amount: 555n });
      const balanceOf = (holder: string) => client.readContract({ ...token, functionName: "balanceOf", args: [holder] });
      assert.deepEqual([await balanceOf(STRANGER), await balanceOf(alice.address)], [555n, 100n]);
    },
  },
  {
    actions: ["setErc20Allowance"],
    effect: "sets an allowance",
    async run(client) {
      const token = await deploy(client, Token, 100n);
      await client.setErc20Allowance({ owner: alice.address, spender: STRANGER, token: token.address, amount: 30n });
      assert.equal(await client.readContract({ ...token, functionName: "allowance", args: [alice.address, STRANGER] }), 30n);
    },
  },
  {
    actions: ["impersonateAccount", "stopImpersonatingAccount"],
    effect: "allow and then forbid sends without the key",
    async run(client) {
      await fundStranger(client);
      await client.impersonateAccount(stranger);
      assert.equal((await mined(client, pay(client, fromStranger))).from, STRANGER);
      await client.stopImpersonatingAccount(stranger);
      await assert.rejects(pay(client, fromStranger), NO_KEY);
    },
  },
  {
    actions: ["setAutoImpersonate"],
    effect: "allows and then forbids sends from any address",
    async run(client) {
      await fundStranger(client);
      await client.setAutoImpersonate(true);
      assert.equal((await mined(client, pay(client, fromStranger))).from, STRANGER);
      await client.setAutoImpersonate(false);
      await assert.rejects(pay(client, fromStranger), NO_KEY);
    },
  },
  {
    actions: ["sendUnsignedTransaction"],
    effect: "sends once without the key",
    async run(client) {
      await fundStranger(client);
      const before = await client.getBalance(bob);
      const receipt = await mined(client, client.sendUnsignedTransaction({ from: STRANGER, to: bob.address, value: 9n }));
      assert.equal(receipt.from, STRANGER);
      assert.equal(await client.getBalance(bob), before + 9n);
      await assert.rejects(pay(client, fromStranger), NO_KEY);
    },
  },
];
