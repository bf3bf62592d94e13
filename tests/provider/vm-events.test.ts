import assert from "node:assert/strict";
import { test } from "node:test";
import type { EthereumProvider, StepData } from "devnode";
import { encodeDeployData, encodeFunctionData, parseAbi } from "viem";
import { Calls, Counter } from "../harness/contracts.ts";
import { ALICE, BOB, asInGanache, starter } from "./libraries.ts";

const KINDS = ["before", "step", "console.log", "after"] as const;
const SENT = { from: ALICE, gas: 3_000_000, gasPrice: 2e9 };
const AFTER_SHANGHAI = [0x1e, 0x49, 0x4a, 0x4b, 0x5c, 0x5d, 0x5e, 0xe6, 0xe7, 0xe8];
/** MSTORE, SHA3, SSTORE, DIFFICULTY and STOP, with their operands. */
const SHORT = { ...SENT, data: "0x602a60005260206000206000554400" };

/** Ganache cannot take a listener for steps while it starts. */
async function connected(provider: EthereumProvider): Promise<EthereumProvider> {
  await provider.send("eth_chainId");
  return provider;
}

async function deploy(provider: EthereumProvider, contract: any, args: unknown[]): Promise<string> {
  const hash = await provider.send("eth_sendTransaction", [{ ...SENT, data: encodeDeployData({ ...contract, args }) }]);
  return (await provider.send("eth_getTransactionReceipt", [hash])).contractAddress;
}

/** Each event's kind, and the number of its context. */
function record(provider: EthereumProvider, kinds: readonly (typeof KINDS)[number][] = KINDS): string[] {
  const [seen, contexts] = [[] as string[], [] as object[]];
  for (const kind of kinds) {
    provider.on(`ganache:vm:tx:${kind}`, ({ context }) => {
      if (!contexts.includes(context)) contexts.push(context);
      seen.push(`${kind} ${contexts.indexOf(context)}`);
    });
  }
  return seen;
}

/** Ganache gives memory with the zeros that it has in reserve, and counts the words that the step is about to add. */
function comparable({ memory, memoryWordCount, ...rest }: StepData) {
  return { ...rest, memory: memory.toString("hex").replace(/(00)+$/, ""), memoryWordCount: typeof memoryWordCount };
}

asInGanache("sends, calls and traces are told before their replies, and estimates are not", async (start) => {
  const provider = await connected(start());
  const seen = record(provider);
  const ask = async (method: string, param: unknown) => {
    const result = await provider.send(method, [param]);
    seen.push(method);
    return result;
  };
  await ask("eth_sendTransaction", { ...SENT, to: BOB });
  const hash = await ask("eth_sendTransaction", SHORT);
  await ask("eth_call", SHORT);
  await ask("eth_estimateGas", SHORT);
  await ask("debug_traceTransaction", hash);
  return seen;
});

asInGanache("each transaction of a block has its own context", async (start) => {
  const provider = await connected(start());
  const seen = record(provider, ["before", "after"]);
  await provider.send("miner_stop");
  for (const from of [ALICE, BOB]) await provider.send("eth_sendTransaction", [{ ...SHORT, from }]);
  seen.push("pooled");
  await provider.send("evm_mine");
  return seen;
});

for (const functionName of ["nested", "catchRevert", "addThenFail", "create"]) {
  asInGanache(`the steps of Calls.${functionName} have the same data`, async (start) => {
    const provider = start();
    const [counter, to] = [await deploy(provider, Counter, [1n]), await deploy(provider, Calls, [])];
    const steps: StepData[] = [];
    provider.on("ganache:vm:tx:step", ({ data }) => steps.push(data));
    const data = encodeFunctionData({
      abi: Calls.abi as any,
      functionName,
      args: [functionName === "create" ? 5n : counter],
    });
    await provider.send("eth_sendTransaction", [{ ...SENT, to, data }]);
    assert.ok(steps.some(({ depth }) => depth === 1n));
    // Ganache works out the storage root anew after each write.
    return steps
      .map(comparable)
      .map((step) => ({ ...step, account: { ...step.account, stateRoot: step.account.stateRoot.length } }));
  });
}

asInGanache("opcodes have the same names and fees", async (start) => {
  const [provider, opcodes] = [await connected(start()), new Map<number, unknown>()];
  const operands = "6000".repeat(17);
  for (let code = 0; code < 256; code++) {
    const remove = provider.on("ganache:vm:tx:step", ({ data }) => data.pc === 34n && opcodes.set(code, data.opcode));
    await provider.send("eth_call", [{ data: `0x${operands}${code.toString(16).padStart(2, "0")}` }]).catch(() => {});
    remove();
  }
  assert.equal(opcodes.size, 256);
  return [...opcodes].filter(([code]) => !AFTER_SHANGHAI.includes(code));
});

test("a step has the memory from before its opcode", async (t) => {
  const [provider, steps] = [starter(t)(), [] as StepData[]];
  provider.on("ganache:vm:tx:step", ({ data }) => steps.push(data));
  await provider.send("eth_call", [SHORT]);
  const around = steps
    .slice(2, 4)
    .map(({ opcode, memory, memoryWordCount }) => [opcode.name, memory.toString("hex"), memoryWordCount]);
  assert.deepEqual(around, [
    ["MSTORE", "", 0n],
    ["PUSH1", "2a".padStart(64, "0"), 1n],
  ]);
});

/** Init code that calls the console with the bytes that follow it. */
function printing(signature: string, args: unknown[]): string {
  const call = encodeFunctionData({ abi: parseAbi([`function ${signature}`] as string[]), args } as any).slice(2);
  const length = (call.length / 2).toString(16).padStart(4, "0");
  return (
    `0x61${length}602060003960006000` + `61${length}60006a${Buffer.from("console.log").toString("hex")}5afa00${call}`
  );
}

asInGanache("console.log gives its values", async (start) => {
  const [provider, printed] = [await connected(start()), [] as unknown[]];
  const seen = record(provider, ["before", "console.log", "after"]);
  provider.on("ganache:vm:tx:console.log", ({ logs }) => printed.push(logs));
  const calls = [
    printing("log(uint256,string,bool,address)", [2n ** 200n, "é %d", true, ALICE]),
    printing("log(int256)", [-4n]),
    printing("log(bool)", [false]),
    printing("log(bytes)", ["0x1234"]),
    printing("log(bytes2)", ["0xabcd"]),
    printing("log()", []),
  ];
  for (const method of ["eth_call", "eth_sendTransaction"])
    for (const data of calls) await provider.send(method, [{ ...SENT, data }]);
  assert.equal(printed.length, 2 * calls.length);
  return [printed, seen];
});

asInGanache("a listener hears only the runs between its on and its off", async (start) => {
  const provider = start();
  await provider.send("eth_call", [SHORT]);
  const seen = record(provider);
  await provider.send("eth_call", [SHORT]);
  provider.clearListeners("ganache:vm:tx:step");
  await provider.send("eth_call", [SHORT]);
  provider.clearListeners(KINDS.map((kind) => `ganache:vm:tx:${kind}`));
  await provider.send("eth_call", [SHORT]);
  return seen;
});

test("a long run loses no step", async (t) => {
  const provider = starter(t)();
  let steps = 0;
  provider.on("ganache:vm:tx:step", () => steps++);
  // PUSH2 20000, and then a loop of seven opcodes that counts it down, and STOP.
  await provider.send("eth_call", [{ data: "0x614e205b600190038060035700" }]);
  assert.equal(steps, 1 + 7 * 20_000 + 1);
});
