// `devnode dap`, driven by the client with which VS Code's own debug adapters are tested.
import assert from "node:assert/strict";
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { after, it, type TestContext } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { BINARY, startDevnode } from "../harness/node.ts";
import { ARTIFACTS, LIBRARY, PAIR, PROJECT, ROUTER, lineOf } from "./uniswap-build.ts";
import { BOUGHT, RECEIVED, RESERVE_IN, RESERVE_OUT, SOLD, deployUniswap } from "./uniswap.ts";

const node = await startDevnode("--artifacts", ARTIFACTS);
after(() => node.stop());
const transaction = await (await deployUniswap(node)).failingSwap();

const at = (path: string, code: string) => ({ path: realpathSync(join(PROJECT, path)), line: lineOf(path, code) });

async function startClient(t: TestContext) {
  const client = new DebugClient(BINARY, "dap", "devnode");
  client.defaultTimeout = 20_000;
  await client.start();
  t.after(() => client.stop());

  async function members(variablesReference: number): Promise<Record<string, DebugProtocol.Variable>> {
    const { body } = await client.variablesRequest({ variablesReference });
    return Object.fromEntries(body.variables.map((variable) => [variable.name, variable]));
  }
  return {
    client,
    members,
    async scope({ id }: DebugProtocol.StackFrame, name: string) {
      const { body } = await client.scopesRequest({ frameId: id });
      return members(body.scopes.find((scope) => scope.name === name)!.variablesReference);
    },
    /** Sends a request, and gives the call stack at the stop that follows. */
    async stopAfter(request: () => Promise<unknown>, reason: string, place: { path?: string; line?: number } = {}) {
      const [{ body }] = await Promise.all([client.assertStoppedLocation(reason, place), request()]);
      return body.stackFrames;
    },
  };
}

function assertValues(variables: Record<string, DebugProtocol.Variable>, expected: Record<string, bigint>): void {
  for (const [name, value] of Object.entries(expected)) assert.equal(variables[name]?.value, String(value), name);
}

it("runs a failing Uniswap swap to the line that reverted, and reads its values", async (t) => {
  const { client, members, scope, stopAfter } = await startClient(t);
  const launch = () => Promise.all([client.configurationSequence(), client.launch({ url: node.http, transaction })]);
  await stopAfter(launch, "entry", { path: at(ROUTER, "contract ").path });
  const threadId = (await client.threadsRequest()).body.threads[0].id;

  const frames = await stopAfter(() => client.continueRequest({ threadId }), "exception", at(PAIR, "UniswapV2: K"));
  assert.equal(frames[0].name, "UniswapV2Pair.swap");
  assert.match((await client.exceptionInfoRequest({ threadId })).body.description ?? "", /UniswapV2: K/);
  assertValues(await scope(frames[0], "Locals"), { amount0In: RECEIVED, balance0: RESERVE_IN + RECEIVED, balance1: RESERVE_OUT - BOUGHT });
  assertValues(await scope(frames[0], "Call"), { amount0Out: 0n, amount1Out: BOUGHT });
  assertValues(await scope(frames[0], "State"), { reserve0: RESERVE_IN, reserve1: RESERVE_OUT, unlocked: 0n });
  assert.equal((await client.evaluateRequest({ expression: "_reserve0", frameId: frames[0].id })).body.result, String(RESERVE_IN));

  const router = frames.find(({ name }) => name === "UniswapV2Router02._swap")!;
  assert.equal(router.line, lineOf(ROUTER, "input, output)).swap("));
  const amounts = await members((await scope(router, "Locals")).amounts.variablesReference);
  assert.deepEqual(Object.values(amounts).map(({ value }) => value), [String(SOLD), String(BOUGHT)]);

  await stopAfter(() => client.stepBackRequest({ threadId }), "step", { path: at(PAIR, "contract ").path });
});

it("stops at a breakpoint in a file on disk, and steps both ways", async (t) => {
  const { client, scope, stopAfter } = await startClient(t);
  const breakpoint = at(LIBRARY, "uint amountInWithFee");
  await client.hitBreakpoint({ url: node.http, transaction, stopOnEntry: false }, breakpoint);
  const threadId = (await client.threadsRequest()).body.threads[0].id;

  const numerator = at(LIBRARY, "uint numerator = amountInWithFee");
  const [frame] = await stopAfter(() => client.nextRequest({ threadId }), "step", numerator);
  assertValues(await scope(frame, "Locals"), { amountIn: SOLD, reserveIn: RESERVE_IN, amountInWithFee: SOLD * 997n });
  const [inner] = await stopAfter(() => client.stepInRequest({ threadId }), "step");
  assert.equal(inner.name, "SafeMath.mul");
  assertValues(await scope(inner, "Locals"), { x: SOLD * 997n, y: RESERVE_OUT });
  const [outer] = await stopAfter(() => client.stepOutRequest({ threadId }), "step", { path: numerator.path });
  assert.equal(outer.name, "UniswapV2Library.getAmountOut");

  await stopAfter(() => client.continueRequest({ threadId }), "exception", at(PAIR, "UniswapV2: K"));
  await stopAfter(() => client.reverseContinueRequest({ threadId }), "breakpoint", breakpoint);
});

it("does not take a file for another whose path ends the same", async (t) => {
  const { client } = await startClient(t);
  await Promise.all([client.configurationSequence(), client.launch({ url: node.http, transaction })]);
  const { path, line } = at(LIBRARY, "uint amountInWithFee");
  const isVerified = async (path: string) => (await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line }] })).body.breakpoints[0].verified;
  assert.deepEqual([await isVerified(path), await isVerified(join(PROJECT, "lib/copy", LIBRARY))], [true, false]);
});

it("attaches, and steps back by one opcode", async (t) => {
  const { client, scope, stopAfter } = await startClient(t);
  const configure = () => client.waitForEvent("initialized").then(() => client.configurationDoneRequest());
  const attach = async () => {
    await client.initializeRequest();
    await client.attachRequest({ url: node.http, transaction, stopOnEntry: false } as DebugProtocol.AttachRequestArguments);
  };
  const [reverting] = await stopAfter(() => Promise.all([configure(), attach()]), "exception", at(PAIR, "UniswapV2: K"));
  const words = async (frame: DebugProtocol.StackFrame) => Object.values(await scope(frame, "Stack")).map(({ value }) => BigInt(value));
  const atRevert = await words(reverting);
  // REVERT takes the data's length second: a selector, an offset, a length and one word of text.
  assert.equal(atRevert[1], 4n + 3n * 32n);

  const byOpcode = { threadId: (await client.threadsRequest()).body.threads[0].id, granularity: "instruction" } as const;
  const [before] = await stopAfter(() => client.stepBackRequest(byOpcode), "step");
  const { failedStep } = await node.rpc<{ failedStep: number }>("devnode_debugOpen", transaction);
  const { structLogs } = await node.rpc<{ structLogs: { stack: string[] }[] }>("debug_traceTransaction", transaction, { disableMemory: true, disableStorage: true });
  assert.deepEqual(await words(before), structLogs[failedStep - 1].stack.map((word) => BigInt(word.replace(/^(0x)?/, "0x"))).reverse());
});

it("refuses a transaction that the node does not have", async (t) => {
  const { client } = await startClient(t);
  await assert.rejects(client.launch({ url: node.http, transaction: `0x${"ab".repeat(32)}` }), /0xabab/);
});
