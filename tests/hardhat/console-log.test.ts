// The expected lines are those that Hardhat Network prints.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { Interface, MaxUint256, toBeHex } from "ethers";
import { until } from "../harness/until.ts";
import { openProject } from "./project.ts";

const { node, hardhat, readBuilt } = await openProject();
await hardhat("compile");
const { abi, bytecode } = await readBuilt<any>("artifacts/contracts/Speaker.sol/Speaker.json");
const speaker = new Interface(abi);
const [from] = await node.rpc<string[]>("eth_accounts");
const deployment = await node.rpc("eth_sendTransaction", { from, data: bytecode });
const { contractAddress: to } = await node.rpc<any>("eth_getTransactionReceipt", deployment);

const request = (name: string, ...args: unknown[]) => ({ from, to, data: speaker.encodeFunctionData(name, args) });
const withGas = (transaction: object) => ({ ...transaction, gas: "0x100000" });

/** The lines that the node has printed, once a last marker shows that all of them have arrived. */
async function printedLines(): Promise<string[]> {
  const marker = randomUUID();
  await node.rpc("eth_call", request("say", marker, false), "latest");
  await until(() => node.output().includes(marker));
  return stripVTControlCharacters(node.output())
    .split("\n")
    .map((line) => line.replace(/^\s*(console\.log:)?\s*/, ""));
}

const timesPrinted = async (text: string) => (await printedLines()).filter((line) => line === text).length;

for (const [kind, method] of [["call", "eth_call"], ["transaction", "eth_sendTransaction"]]) {
  test(`a ${kind} prints once`, async () => {
    const text = `from a ${kind}`;
    await node.rpc(method, withGas(request("say", text, false)));
    assert.equal(await timesPrinted(text), 1);
  });

  test(`a ${kind} that reverts prints once`, async () => {
    const text = `from a failing ${kind}`;
    await assert.rejects(node.rpc(method, withGas(request("say", text, true))), /asked to fail/);
    assert.equal(await timesPrinted(text), 1);
  });

  test(`a ${kind} prints from an inner call whose revert it catches`, async () => {
    const text = `from inside a ${kind}`;
    await node.rpc(method, withGas(request("sayInCaughtRevert", text)));
    assert.equal(await timesPrinted(text), 1);
  });
}

test("an estimate prints nothing", async () => {
  await node.rpc("eth_estimateGas", request("say", "from an estimate", false));
  assert.equal(await timesPrinted("from an estimate"), 0);
});

test("a transaction whose gas the node chooses prints once", async () => {
  await node.rpc("eth_sendTransaction", request("say", "without gas", false));
  assert.equal(await timesPrinted("without gas"), 1);
});

test("a pooled transaction prints when it is mined, and not for the pending block", async (t) => {
  await node.rpc("evm_setAutomine", false);
  t.after(() => node.rpc("evm_setAutomine", true));
  await node.rpc("eth_sendTransaction", withGas(request("say", "from the pool", false)));
  await node.rpc("eth_getBlockByNumber", "pending", false);
  assert.equal(await timesPrinted("from the pool"), 0);
  await node.rpc("evm_mine");
  assert.equal(await timesPrinted("from the pool"), 1);
});

test("each type prints in its own form, in the order of the calls", async () => {
  const who = `0x${"ab".repeat(20)}`;
  const expected = [
    `${MaxUint256}`,
    "-42",
    "true",
    who,
    "0x00c0ffee",
    "0xabcdef",
    toBeHex(1, 32),
    "7 false",
    `${who} holds 8`,
    `false 9 ${who} café`,
  ];
  await node.rpc("eth_call", request("sayEachType", who), "latest");
  assert.deepEqual((await printedLines()).filter((line) => expected.includes(line)), expected);
});

const NUMBER = 10n ** 30n;
for (const [behaviour, pattern, expected] of [
  ["%s takes any argument", "a: %s, %s.", `a: ${NUMBER}, %d.`],
  ["%d keeps every digit", "b: %d, %s.", `b: ${NUMBER}, %d.`],
  ["%i keeps every digit", "c: %i, %s.", `c: ${NUMBER}, %d.`],
  ["%% is a percent sign", "d: %d%%, %%d, %s.", `d: ${NUMBER}%, %d, %d.`],
  ["extra arguments follow after spaces", "e:", `e: ${NUMBER} %d`],
  ["a specifier without an argument stays", "f: %s %s %s", `f: ${NUMBER} %d %s`],
  ["an unknown specifier takes no argument", "g: %y %s", `g: %y ${NUMBER} %d`],
]) {
  test(`in a format string, ${behaviour}`, async () => {
    // Only the first argument is a format, so the last one must come out as it is.
    await node.rpc("eth_call", request("format", pattern, NUMBER, "%d"), "latest");
    assert.equal(await timesPrinted(expected), 1, node.output());
  });
}
