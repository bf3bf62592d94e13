import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { encodeFunctionData, parseEther, parseGwei, type Address, type BaseError, type Hex } from "viem";
import { getUserOperationHash, type UserOperation } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount, privateKeyToAddress } from "viem/accounts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { accountThatRuns, SimpleAccount, SimpleAccountFactory } from "./contracts.ts";
import { startNetwork, type Network } from "./network.ts";

/** ERC-7769 gives this code to an operation that breaks the rules on opcodes. */
const OPCODE_VALIDATION = -32502;

const FEES = { maxFeePerGas: parseGwei("10"), maxPriorityFeePerGas: parseGwei("2") };
const GAS = { callGasLimit: 100_000n, verificationGasLimit: 500_000n, preVerificationGas: 100_000n };

let node: RunningNode;
let network: Network;
before(async () => {
  node = await startDevnode();
  network = await startNetwork(node);
});
after(async () => {
  await network?.stop();
  await node?.stop();
});

const send = (operation: UserOperation<"0.7">) => network.bundler.sendUserOperation({ ...operation, entryPointAddress: network.entryPoint });
const receiptOf = (hash: Hex) => network.bundler.waitForUserOperationReceipt({ hash, timeout: 60_000 });

async function operationThatRuns(opcode: "CALLER" | "TIMESTAMP"): Promise<UserOperation<"0.7">> {
  const sender = await network.deploy(accountThatRuns(opcode));
  await network.deposit(sender);
  return { sender, nonce: 0n, callData: "0x", signature: "0x", ...FEES, ...GAS };
}

test("an operation creates a SimpleAccount and pays from it", async () => {
  const { client, bundler, entryPoint } = network;
  const owner = privateKeyToAccount(generatePrivateKey());
  const recipient = privateKeyToAddress(generatePrivateKey());
  const factory = await network.deploy(SimpleAccountFactory, entryPoint);
  const creation = { abi: SimpleAccountFactory.abi, args: [owner.address, 0n] };
  const sender = (await client.readContract({ ...creation, address: factory, functionName: "getAddress" })) as Address;
  await client.sendTransaction({ to: sender, value: parseEther("2") });

  const sign = async (operation: UserOperation<"0.7">): Promise<UserOperation<"0.7">> => {
    const raw = getUserOperationHash({
      chainId: client.chain.id,
      entryPointAddress: entryPoint,
      entryPointVersion: "0.7",
      userOperation: operation,
    });
    return { ...operation, signature: await owner.signMessage({ message: { raw } }) };
  };
  const draft = await sign({
    sender,
    nonce: 0n,
    factory,
    factoryData: encodeFunctionData({ ...creation, functionName: "createAccount" }),
    callData: encodeFunctionData({ abi: SimpleAccount.abi, functionName: "execute", args: [recipient, parseEther("1"), "0x"] }),
    signature: "0x",
    ...FEES,
    ...GAS,
  });
  const estimate = await bundler.estimateUserOperationGas({ ...draft, entryPointAddress: entryPoint });
  const { callGasLimit, verificationGasLimit, preVerificationGas } = estimate;
  const { success } = await receiptOf(await send(await sign({ ...draft, callGasLimit, verificationGasLimit, preVerificationGas })));

  assert(success);
  assert.equal(await client.getBalance({ address: recipient }), parseEther("1"));
  assert.equal(await client.readContract({ address: sender, abi: SimpleAccount.abi, functionName: "owner" }), owner.address);
});

test("an operation whose validation runs TIMESTAMP is refused", async () => {
  await assert.rejects(send(await operationThatRuns("TIMESTAMP")), (error: BaseError) => {
    assert.match(error.details, /account uses banned opcode: TIMESTAMP/);
    assert.equal((error.walk() as Error & { code: number }).code, OPCODE_VALIDATION);
    return true;
  });
});

test("the same operation lands when its validation runs CALLER instead", async () => {
  const { success } = await receiptOf(await send(await operationThatRuns("CALLER")));
  assert(success);
});
