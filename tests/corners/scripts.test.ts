import assert from "node:assert/strict";
import { it } from "node:test";
import { ALICE, BOB, callTo, start, word } from "./chain.ts";

const script = (members: string) => `{ seen: [], fault() {}, result() { return this.seen; }, ${members} }`;

it("shows a script each step, with the stack, memory and storage from before it", async (t) => {
  const chain = await start(t);
  const tracer = script(`step(log, db) {
    const top = log.stack.length() ? log.stack.peek(0).toString() : null;
    const slot = db.getState(log.contract.getAddress(), toWord("0x00"));
    this.seen.push([log.getPC(), log.op.toString(), log.getCost(), top, log.memory.length(), toHex(slot)]);
  }`);
  assert.deepEqual(await chain.trace({ to: await chain.install("60075f5560095f5200") }, { tracer }), [
    [0, "PUSH1", 3, null, 0, word(0)],
    [2, "PUSH0", 2, "7", 0, word(0)],
    [3, "SSTORE", 22_100, "0", 0, word(0)],
    [4, "PUSH1", 3, null, 0, word(7)],
    [6, "PUSH0", 2, "9", 0, word(7)],
    [7, "MSTORE", 6, "0", 0, word(7)],
    [8, "STOP", 0, null, 32, word(7)],
  ]);
});

it("shows a script the inner frames", async (t) => {
  const chain = await start(t);
  const inner = await chain.install("5f5ffd");
  const to = await chain.install(callTo(inner, 3));
  const tracer = script(`enter(frame) { this.seen.push(frame.getType(), toHex(frame.getFrom()), toHex(frame.getTo()), frame.getValue().toString()); },
    exit(end) { this.seen.push(end.getGasUsed(), end.getError()); }`);
  assert.deepEqual(await chain.trace({ to, value: "0x3" }, { tracer }), ["CALL", to, inner, "3", 4, "execution reverted"]);
});

it("gives a script its config, the context and the final state", async (t) => {
  const chain = await start(t);
  const tracer = `{ setup(config) { this.config = JSON.parse(config); }, fault() {}, result(ctx, db) {
    return [this.config, ctx.type, toHex(ctx.from), toHex(ctx.to), ctx.value.toString(), ctx.gasUsed, ctx.block, toHex(ctx.txHash), db.getNonce(ctx.from)];
  } }`;
  const hash = await chain.send({ to: BOB, value: "0x5" });
  const seen = await chain.rpc("debug_traceTransaction", hash, { tracer, tracerConfig: { depth: 2 } });
  assert.deepEqual(seen, [{ depth: 2 }, "CALL", ALICE, BOB, "5", 21_000, 1, hash, 1]);
});

it("answers a broken script with an error that gives the cause", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: await chain.install(callTo(BOB)) });
  for (const [tracer, cause] of [
    ...["setup", "step", "enter", "exit", "result"].map((name) => [script(`enter() {}, exit() {}, ${name}() { throw new Error("boom"); }`), /boom/] as const),
    [script(`step() { throw "boom"; }`), /boom/],
    [script("step(log) { log.stack.peek(50); }"), /stack/],
    [script("step(log) { this.step(log); }"), /stack/],
    ["{ fault() {} }", /result/],
    ["calltracer", /calltracer/],
  ] as const) {
    assert.match(await chain.error("debug_traceTransaction", hash, { tracer }), cause);
  }
});

it("ends an endless script at its timeout", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: await chain.install("5f") });
  for (const members of ["step() { for (;;); }", "result() { for (;;) try { for (;;); } catch {} }", "field: (() => { for (;;); })()", `setup() { /(a+)+b/.test("a".repeat(60)); }`]) {
    const began = Date.now();
    assert.match(await chain.error("debug_traceTransaction", hash, { tracer: script(members), timeout: "100ms" }), /time/i);
    assert.ok(Date.now() - began < 4000, members);
  }
});

it("ends a script that allocates without end, and goes on serving", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: BOB });
  for (const value of ["new Uint8Array(1 << 24)", `"x".repeat(1 << 22)`]) {
    const tracer = script(`result() { for (;;) this.seen.push(${value}); }`);
    assert.match(await chain.error("debug_traceTransaction", hash, { tracer, timeout: "20s" }), /memory/);
  }
  assert.equal(await chain.rpc("eth_blockNumber"), "0x1");
});

it("reads a timeout as Go's time.ParseDuration does", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: BOB });
  for (const timeout of ["5s", "1m30s", "1.5h", "9000ms", "9000000us", "9000000µs", "9000000000ns", ".5m", "2562047h"]) {
    assert.equal((await chain.rpc("debug_traceTransaction", hash, { tracer: "callTracer", timeout })).type, "CALL");
  }
  for (const timeout of ["5", "s", "5 s", "1d", "1m30", "1..5s", "soon"]) {
    assert.match(await chain.error("debug_traceTransaction", hash, { tracer: "callTracer", timeout }), /duration/);
  }
});

it("refuses work inside a built-in that no deadline would end", async (t) => {
  const chain = await start(t);
  const hash = await chain.send({ to: BOB });
  for (const work of ["new Array(2 ** 32 - 1).join('')", "[].reverse.call({ length: 2 ** 53 - 1 })", "'a'.repeat(2e7).indexOf('a'.repeat(1e5) + 'b')"]) {
    assert.match(await chain.error("debug_traceTransaction", hash, { tracer: script(`setup() { ${work}; }`) }), /too long/);
  }
  const tracer = script("setup() { this.seen = [bigInt.max(3, 4).square(), 'a,b'.split(',').reverse().join('')]; for (const key in []) this.seen.push(key); }");
  assert.deepEqual(await chain.rpc("debug_traceTransaction", hash, { tracer }), ["16", "ba"]);
});
