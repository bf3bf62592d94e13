import assert from "node:assert/strict";
import { test } from "node:test";
import devnode, { ServerStatus } from "devnode";
import { createClient, http, webSocket } from "viem";
import { ALICE, BOB, USUAL, asInGanache, failure } from "./libraries.ts";

const HOST = "127.0.0.1";

function overHttp(port: number, method: string, ...params: unknown[]): Promise<unknown> {
  return createClient({ transport: http(`http://${HOST}:${port}`, { retryCount: 0 }) }).request({
    method,
    params,
  } as any);
}

asInGanache("status, address and events follow listen and close", async (_, library) => {
  const [server, seen] = [library.server(USUAL), [] as unknown[]];
  const note = (moment: string) =>
    seen.push([moment, server.status, server.address() && { ...server.address(), port: server.address().port > 0 }]);
  for (const name of ["open", "close"]) server.on(name, () => note(name));
  server.provider.on("disconnect", () => note("disconnect"));
  note("made");
  const opening = server.listen(0, HOST);
  note("opening");
  await failure(() => server.close());
  await opening;
  note("listening");
  await failure(() => server.listen(0, HOST));
  const closing = server.close();
  note("closing");
  await closing;
  note("closed");
  await failure(() => server.close());
  return seen;
});

asInGanache("the server and its provider have one chain, and the provider hears of its runs", async (_, library, t) => {
  const server = library.server(USUAL);
  const [before, result] = [
    server.provider.once("ganache:vm:tx:before"),
    await new Promise((done) => server.listen("0", HOST, done)),
  ];
  t.after(() => server.close());
  await overHttp(server.address().port, "eth_sendTransaction", { from: ALICE, to: BOB, value: "0x1" });
  return [result, await before, await server.provider.send("eth_getBalance", [BOB])];
});

asInGanache("a busy port is EADDRINUSE, and closes the server", async (_, library, t) => {
  const [first, second, third] = [1, 2, 3].map(() => library.server(USUAL));
  await first.listen(0, HOST);
  t.after(() => first.close());
  const { port } = first.address();
  const errors: any[] = [
    await failure(() => second.listen(port, HOST)),
    await new Promise((done) => third.listen(port, HOST, done)),
  ];
  await failure(() => second.provider.send("eth_chainId"));
  return [
    second.status,
    errors.map(({ code, message }) => [
      code,
      message.includes(`listen EADDRINUSE: address already in use ${HOST}:${port}`),
    ]),
  ];
});

asInGanache("a wrong port leaves the server ready", async (_, library) => {
  const server = library.server(USUAL);
  for (const port of [-1, 65536, 1.5, "", "abc", undefined]) await failure(() => server.listen(port as number, HOST));
  const { status } = server;
  await server.listen(0, HOST);
  await server.close();
  return status;
});

test("without a host it listens on loopback, for WebSockets too, and close frees the port", async () => {
  const server = devnode.server(USUAL);
  assert.equal(await new Promise((done) => server.listen(0, done)), null);
  const { port, address } = server.address();
  assert.equal(address, HOST);
  const client = createClient({ transport: webSocket(`ws://${HOST}:${port}`, { reconnect: false, keepAlive: false }) });
  assert.equal(await client.request({ method: "eth_chainId" }), "0x539");
  assert.equal(await new Promise((done) => server.close(done)), null);

  const next = devnode.server(USUAL);
  await next.listen(port);
  await next.close();
  await assert.rejects(next.listen(0), /closed/);
});

test("listen fails if the chain cannot start", async () => {
  const server = devnode.server({ ...USUAL, unlocked_accounts: [99] });
  await assert.rejects(server.listen(0), /there is no account 99/);
  assert.equal(server.status, ServerStatus.closed);
});

test("a server that never listened can be closed", async () => {
  const server = devnode.server(USUAL);
  await server.close();
  assert.equal(server.status, ServerStatus.closed);
});

test("the provider's disconnect closes the server", async () => {
  const server = devnode.server(USUAL);
  await server.listen(0);
  const { port } = server.address();
  await server.provider.disconnect();
  assert.equal(server.status, ServerStatus.closed);
  await assert.rejects(overHttp(port, "eth_chainId"), /HTTP request failed/);
  await server.close();
});
