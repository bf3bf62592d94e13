// The chain that both nodes are given, a block at a time. Later blocks use what earlier ones deployed.
import { concat, encodeDeployData, encodeFunctionData, pad, parseGwei, toHex, zeroHash, type Address, type Hex } from "viem";
import { Calls, Counter, Token, type Contract } from "../harness/contracts.ts";
import { sender } from "./sender.ts";

export interface Block {
  name: string;
  transactions: Hex[];
  /** For each transaction, whether it is meant to succeed. */
  succeeds: boolean[];
}

export const BLOCKS: Block[] = [];

async function block(name: string, signed: Promise<Hex>[], succeeds = signed.map(() => true)) {
  BLOCKS.push({ name, transactions: await Promise.all(signed), succeeds });
}
const success = (name: string, fields: object) => block(name, [alice.sign(fields)]);
const failure = (name: string, fields: object) => block(name, [alice.sign(fields)], [false]);

/** Adds a block that deploys `contract`, and returns its address and a way to call it. */
async function deploy(name: string, { abi, bytecode }: Contract, args: unknown[], value = 0n) {
  const address = alice.nextContract();
  await success(name, { data: encodeDeployData({ abi, bytecode, args }), value });
  const call = (functionName: string, ...args: unknown[]) => ({ to: address, data: encodeFunctionData({ abi, functionName, args }) });
  return { address, call };
}

const [alice, bob, carol] = [0, 1, 2].map(sender);
export const STRANGER: Address = "0x1111111111111111111111111111111111111111";
const gasPrice = parseGwei("5");
const precompile = (number: number) => toHex(number, { size: 20 });

await success("a legacy payment", { to: STRANGER, value: 1n, gasPrice });
await success("a type 2 payment with data", { to: bob.address, value: 2n, data: "0x00c0ffee" });

const counter = await deploy("a deployment", Counter, [7n]);
const token = await deploy("a deployment that logs", Token, [100n]);
const calls = await deploy("a deployment with value", Calls, [], 1_000n);
// PUSH1 0, DUP1, REVERT
await failure("a deployment that reverts", { data: "0x600080fd" });

const accessList = [{ address: counter.address, storageKeys: [zeroHash] }];
await success("a type 1 call with an access list", { ...counter.call("add", 5n), gasPrice, accessList });
await success("a call that earns a refund", token.call("transfer", bob.address, 100n));
await success("nested CALL, STATICCALL and DELEGATECALL", calls.call("nested", counter.address));
await success("an inner CREATE", calls.call("create", 1n));
await success("an inner CREATE2", calls.call("create2", 1n, zeroHash));
await success("an inner payment", { ...calls.call("forward", STRANGER, "0x"), value: 3n });

await failure("a revert with a reason", counter.call("failWithReason"));
await failure("a custom error", counter.call("failWithError", 101n));
await failure("a panic", counter.call("divide", 0n));
await success("a caught revert", calls.call("catchRevert", counter.address));
await failure("a revert after an inner call that logged", calls.call("addThenFail", counter.address));
await failure("a CREATE2 collision", calls.call("create2", 1n, zeroHash));
await failure("running out of gas", { ...counter.call("spin"), gas: 40_000n });
await success("an inner call that runs out of gas", {
  ...calls.call("forward", counter.address, counter.call("spin").data),
  gas: 120_000n,
});
await failure("an invalid opcode", { data: "0xfe", gas: 100_000n });

await success("a transaction to SHA-256", { to: precompile(2), data: "0xc0ffee" });
await success("an inner call to the identity precompile", calls.call("forward", precompile(4), "0xc0ffee"));
await success("an inner payment to a precompile", { ...calls.call("forward", precompile(4), "0xc0ffee"), value: 1n });
// (1, 1) is not on the curve.
const offCurve = concat([pad("0x01"), pad("0x01")]);
await success("an inner call that a precompile rejects", calls.call("forward", precompile(6), offCurve));

export const COUNTER = counter.address.toLowerCase() as Address;
export const DELEGATOR = carol.address.toLowerCase() as Address;
const authorizationList = [await carol.authorize(counter.address)];
await success("a type 4 call to the account that it delegates", { ...counter.call("add", 4n), to: carol.address, authorizationList });
await success("an inner call to a delegated account", calls.call("nested", carol.address));

await block(
  "a block of three, each seeing the one before",
  [alice.sign(counter.call("add", 1n)), alice.sign(counter.call("failWithReason")), alice.sign(calls.call("nested", counter.address))],
  [true, false, true],
);

// EIP-6780: only a contract from the same transaction is deleted.
await success("a selfdestruct that only pays out", calls.call("destroy", STRANGER));
// PUSH20 heir, SELFDESTRUCT
await success("a selfdestruct in a constructor", { data: concat(["0x73", STRANGER, "0xff"]), value: 4n });
