import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { until } from "../harness/until.ts";
import { ALICE, BOB, asInGanache, starter } from "./libraries.ts";

const LOGGING = { from: ALICE, data: "0x60006000a000" };

asInGanache("connect comes before the first reply, and disconnect before its promise", async (start) => {
  const [provider, seen] = [start(), [] as unknown[]];
  for (const name of ["connect", "disconnect"]) provider.on(name, (...args) => seen.push([name, args]));
  seen.push(await provider.send("eth_chainId"));
  seen.push(await provider.disconnect());
  return seen;
});

asInGanache("a notification is a message, and then data", async (start) => {
  const [provider, seen] = [start(), [] as unknown[]];
  provider.on(["data", "message"], (event) => seen.push(event));
  await provider.send("eth_subscribe", ["newPendingTransactions"]);
  await provider.send("eth_sendTransaction", [{ from: ALICE, to: BOB, gasPrice: 2e9 }]);
  await until(() => seen.length === 2);
  return seen;
});

for (const instamine of ["eager", "strict"]) {
  for (const [kind, method, params] of [
    ["newHeads", "eth_sendTransaction", [LOGGING]],
    ["newHeads", "evm_mine", []],
    ["logs", "eth_sendTransaction", [LOGGING]],
    ["newPendingTransactions", "eth_sendTransaction", [LOGGING]],
  ] as const) {
    asInGanache(`in ${instamine} mining, ${kind} and the reply to ${method} are in order`, async (start) => {
      const [provider, seen] = [start({ instamine }), [] as string[]];
      await provider.send("eth_subscribe", kind === "logs" ? [kind, {}] : [kind]);
      provider.on("message", () => seen.push("message"));
      await provider.send(method, params);
      seen.push("reply");
      await until(() => seen.length === 2);
      return seen;
    });
  }

  asInGanache(`in ${instamine} mining, a listener that is added after a send hears of its block`, async (start) => {
    const provider = start({ instamine });
    await provider.send("eth_subscribe", ["newHeads"]);
    const numbers = [];
    while (numbers.length < 20) {
      await provider.send("eth_sendTransaction", [{ from: ALICE, to: BOB }]);
      let number: string | undefined;
      provider.once("message").then(({ data }) => (number = data.result.number));
      numbers.push(await until(() => number));
    }
    return numbers;
  });
}

test("a block is told before the reply to the next request", async (t) => {
  const [provider, seen] = [starter(t)(), [] as string[]];
  const id = await provider.send("eth_subscribe", ["newHeads"]);
  provider.on("message", ({ data }) => seen.push(data.result.number));
  await provider.send("evm_mine", [{ blocks: 2 }]);
  await provider.send("eth_unsubscribe", [id]);
  assert.deepEqual(seen, ["0x1", "0x2"]);
});

asInGanache("listeners are added, counted and removed", async (start) => {
  const [provider, seen] = [start(), [] as unknown[]];
  const listener = (data: unknown) => seen.push(data);
  const emit = async (data: string) => seen.push([await provider.emit("own", data), provider.listenerCount("own")]);

  await provider.send("eth_chainId");
  const remove = provider.on("own", listener);
  provider.on("own", listener);
  await emit("added twice");
  remove();
  await emit("removed by what on gave");
  for (const form of ["off", "removeListener", "clearListeners"] as const) {
    provider.on("own", listener);
    provider[form]("own", listener);
    await emit(form);
  }
  const next = provider.once("own");
  await emit("once");
  const removeAny = provider.onAny((name, data) => name === ("own" as any) && seen.push([name, data]));
  await emit("any");
  removeAny();
  await emit("none");
  return [seen, await next];
});

asInGanache("events can be iterated", async (start) => {
  const [provider, numbers] = [start(), [] as string[]];
  const messages = provider.events("message");
  await provider.send("eth_subscribe", ["newHeads"]);
  await provider.send("evm_mine", [{ blocks: 2 }]);
  for await (const { data } of messages) if (numbers.push(data.result.number) === 2) break;
  return [numbers, provider.listenerCount("message")];
});

test("the methods of Node's emitter work too", async (t) => {
  const [provider, seen] = [starter(t)(), [] as string[]];
  assert.deepEqual(await once(provider as any, "connect"), [undefined]);
  assert.equal(provider.listenerCount("error"), 0);

  const removed = () => seen.push("removed");
  provider.once("own", (data) => seen.push(data));
  provider.once("own", removed);
  provider.setMaxListeners(1).removeListener("own", removed);
  await provider.emit("own", "first");
  await provider.emit("own", "second");
  assert.deepEqual(seen, ["first"]);
  assert.deepEqual(provider.addListener("own", removed).listeners("own"), [removed]);
  assert.deepEqual(provider.removeAllListeners("own").listeners("own"), []);
});
