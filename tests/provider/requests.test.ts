import assert from "node:assert/strict";
import { test } from "node:test";
import type { EthereumProvider } from "devnode";
import { ALICE, BOB, asInGanache, failure, starter } from "./libraries.ts";

const REVERTING = { from: ALICE, data: "0x60006000fd" };

const shape = (error: any) =>
  error && { isError: error instanceof Error, message: error.message, ...error, stack: undefined };

function calledBack(provider: EthereumProvider, form: "send" | "sendAsync", payload: any): Promise<any> {
  return new Promise((resolve) => {
    const returned: unknown = provider[form](payload, (error: any, response: any) => {
      resolve({
        returned,
        error: shape(error),
        response: response.error ? { ...response, error: shape(response.error) } : response,
      });
    });
  });
}

asInGanache("request and send with a method's name give the result", async (start) => {
  const provider = start();
  return Promise.all([
    provider.request({ method: "eth_chainId" }),
    provider.request({ method: "eth_chainId", params: null as any }),
    provider.request({ method: "eth_getBalance", params: [ALICE, undefined] }),
    provider.request({ method: "eth_getTransactionReceipt", params: [`0x${"11".repeat(32)}`] }),
    provider.send("eth_accounts"),
    provider.send("eth_getBalance", [BOB, "latest"]),
  ]);
});

asInGanache("params may hold a bigint, a Buffer, a large number or a Date", async (start) => {
  const provider = start({ default_balance_ether: 1e6 });
  const to = Buffer.alloc(20, 1);
  await provider.send("evm_setTime", [new Date("2040-01-01T00:00:00Z")]);
  await provider.send("eth_sendTransaction", [{ from: ALICE, to, value: 2n ** 64n, gas: 21000, nonce: undefined }]);
  await provider.send("eth_sendTransaction", [{ from: ALICE, to, value: 1e18 }]);
  return [
    await provider.send("eth_getBalance", [to]),
    await provider.send("web3_sha3", [Buffer.from("text")]),
    Math.floor((await provider.send("eth_getBlockByNumber", ["latest"])).timestamp / 60),
  ];
});

for (const method of ["eth_call", "eth_estimateGas", "eth_sendTransaction"]) {
  asInGanache(`a reverting ${method} fails alike in each form`, async (start) => {
    const provider = start({ vmErrorsOnRPCResponse: true });
    const payload = { id: 3, jsonrpc: "2.0", method, params: [{ ...REVERTING, gasPrice: 2e9 }] };
    return [shape(await failure(() => provider.request(payload))), await calledBack(provider, "sendAsync", payload)];
  });
}

for (const form of ["send", "sendAsync"] as const) {
  asInGanache(`${form} calls back with a response, or a batch of them`, async (start) => {
    const provider = start();
    const payloads = [
      { id: 5, jsonrpc: "2.0", method: "eth_chainId" },
      { id: "a", method: "net_listening", params: [] },
      { method: "eth_mining" },
    ];
    return Promise.all([...payloads, payloads, []].map((payload) => calledBack(provider, form, payload)));
  });

  asInGanache(`${form} throws for a payload without a callback`, async (start) => {
    assert.throws(() => start()[form]({ id: 1, method: "eth_chainId" }), /No callback provided/);
    return true;
  });
}

test("a failure in a batch stays in its own response", async (t) => {
  const batch = [{ id: 1, method: "nonesuch" }, { id: 2, method: "eth_chainId" }, null];
  const { error, response } = await calledBack(starter(t)(), "send", batch);
  assert.equal(error, null);
  assert.deepEqual(
    response.map((one: any) => [one.id, one.result ?? one.error.code]),
    [
      [1, -32601],
      [2, "0x539"],
      [undefined, -32600],
    ],
  );
});

test("a malformed request fails alone", async (t) => {
  const provider = starter(t)();
  const circular: unknown[] = [];
  circular.push(circular);
  const malformed: any[] = [
    undefined,
    {},
    { method: 5 },
    { method: "\ud800" },
    { method: "eth_call", params: 1 },
    { method: "eth_call", params: circular },
  ];
  const outcomes = await Promise.allSettled(
    [...malformed, { method: "eth_chainId" }].map((args) => provider.request(args)),
  );
  assert.deepEqual(outcomes.pop(), { status: "fulfilled", value: "0x539" });
  assert.deepEqual(
    outcomes.map(({ status }) => status),
    malformed.map(() => "rejected"),
  );
});

test("many requests at once get their own results", async (t) => {
  const provider = starter(t)();
  const expected = Array.from({ length: 5000 }, (_, index) => index + 1);
  assert.deepEqual(await Promise.all(expected.map(() => provider.send("evm_increaseTime", [1]))), expected);
});

test("a reply over limits.replySize is an error, and the provider goes on", async (t) => {
  const provider = starter(t)({ limits: { replySize: 1000 } });
  await assert.rejects(provider.send("eth_call", [{ data: "0x6110006000f3" }]), /limits\.replySize/);
  assert.equal(await provider.send("eth_chainId"), "0x539");
});

asInGanache("disconnect answers what was asked before it, and nothing after", async (start) => {
  const provider = start();
  await provider.send("eth_chainId");
  const { disconnect } = provider;
  const [before] = await Promise.all([provider.send("eth_blockNumber"), disconnect()]);
  return [
    before,
    /^Cannot process request.*disconnected/.test((await failure(() => provider.send("eth_blockNumber"))).message),
  ];
});

test("disconnect may come at once, and twice", async (t) => {
  const provider = starter(t)();
  await Promise.all([provider.disconnect(), provider.disconnect()]);
  await assert.rejects(provider.send("eth_chainId"), { code: 4900 });
});

test("a failed start fails all that waits for it", async (t) => {
  const provider = starter(t)({ unlocked_accounts: [99] });
  const reason = /there is no account 99/;
  const told = provider.once("error");
  await Promise.all(
    [provider.once("connect"), provider.send("eth_chainId")].map((wait) => assert.rejects(wait, reason)),
  );
  assert.match((await told).message, reason);
  await assert.rejects(provider.send("eth_chainId"), reason);
  assert.throws(() => provider.getInitialAccounts(), reason);
});
