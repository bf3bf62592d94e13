import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { before, describe, it } from "node:test";
import { parseAbi, toHex } from "viem";
import { Token, type Hex } from "../harness/contracts.ts";
import type { RunningNode } from "../harness/node.ts";
import { ALICE, BOB, COUNTER, STRANGER, callsTo, deploy, height, refusal, send } from "./chain.ts";
import { coldFork, useUpstream } from "./upstream.ts";

const BYTECODE: Record<string, Hex> = JSON.parse(readFileSync(new URL("tokens/bytecode.json", import.meta.url), "utf8"));
const ABI = parseAbi([
  "function balanceOf(address) view returns (uint256)",
  "function transfer(address, uint256)",
  "function mark(address)",
  "function isMarked(address) view returns (bool)",
]);
const LAYOUTS = {
  plain: "a plain token",
  Proxy: "a proxy",
  VyperToken: "a Vyper token",
  SoladyToken: "Solady's token",
  FlaggedToken: "a token with a flag in the balance's slot",
  PackedToken: "a token whose balance is packed between other fields",
  RebasingToken: "a rebasing token",
  LedgerToken: "a token whose balances are in another contract",
};
const AMOUNT = 10n ** 24n;

describe("anvil_dealERC20 on a fork", () => {
  const upstream = useUpstream("Anvil");
  const tokens: Record<string, Hex> = {};
  before(async () => {
    const { node } = upstream;
    tokens.plain = await deploy(node, Token, 1000n);
    tokens.Proxy = await deploy(node, { abi: parseAbi(["constructor(address)"]), bytecode: BYTECODE.Proxy }, tokens.plain);
    for (const name of Object.keys(LAYOUTS)) tokens[name] ??= await deploy(node, { abi: [], bytecode: BYTECODE[name] });
    for (const name of ["FlaggedToken", "PackedToken"]) await send(node, callsTo(tokens[name], ABI)("mark", BOB));
  });

  const read = async (node: RunningNode, name: string, getter: string, owner: string) =>
    BigInt(await node.rpc<Hex>("eth_call", callsTo(tokens[name], ABI)(getter, owner), "latest"));
  const held = (node: RunningNode, name: string, ...owners: string[]) => Promise.all(owners.map((owner) => read(node, name, "balanceOf", owner)));
  const deal = (node: RunningNode, name: string, amount: bigint, owner = BOB) => node.rpc("anvil_dealERC20", owner, tokens[name], toHex(amount));

  for (const [name, layout] of Object.entries(LAYOUTS)) {
    it(`gives a balance of ${layout} that can be spent, and takes it away`, async (t) => {
      const { node } = await coldFork(t, upstream.node);
      await deal(node, name, AMOUNT);
      assert.deepEqual([await held(node, name, BOB, STRANGER), await height(node)], [[AMOUNT, 0n], await height(upstream.node)]);
      await send(node, { from: BOB, ...callsTo(tokens[name], ABI)("transfer", STRANGER, 100n) });
      assert.deepEqual(await held(node, name, BOB, STRANGER), [AMOUNT - 100n, 100n]);
      await deal(node, name, 0n);
      assert.deepEqual(await held(node, name, BOB, STRANGER), [0n, 100n]);
    });
  }

  for (const name of ["FlaggedToken", "PackedToken"] as const) {
    it(`keeps the rest of the slot in ${LAYOUTS[name]}`, async (t) => {
      const { node } = await coldFork(t, upstream.node);
      await deal(node, name, AMOUNT);
      assert.equal(await read(node, name, "isMarked", BOB), 1n);
    });
  }

  it("replaces a balance that upstream has, and leaves a proxy's implementation alone", async (t) => {
    const { node } = await coldFork(t, upstream.node);
    await deal(node, "Proxy", 7n, ALICE);
    assert.deepEqual(await held(node, "plain", ALICE), [1000n]);
    await deal(node, "plain", 0n, ALICE);
    assert.deepEqual([await held(node, "plain", ALICE), await held(node, "Proxy", ALICE)], [[0n], [7n]]);
  });

  it("refuses an amount that does not fit, and a contract that is no token, and changes nothing", async (t) => {
    const { node } = await coldFork(t, upstream.node);
    assert.match(await refusal(node, "anvil_dealERC20", BOB, tokens.PackedToken, toHex(2n ** 96n)), new RegExp(tokens.PackedToken, "i"));
    assert.deepEqual([await held(node, "PackedToken", BOB), await read(node, "PackedToken", "isMarked", BOB)], [[0n], 1n]);
    for (const address of [COUNTER, STRANGER]) assert.match(await refusal(node, "anvil_dealERC20", BOB, address, "0x1"), new RegExp(address, "i"));
  });
});
