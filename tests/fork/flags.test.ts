import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { toHex } from "viem";
import { COUNTER, add, count, height } from "./chain.ts";
import { AT_FORK_BLOCK, CHAIN_ID, forkOf, proxyTo, start, useUpstream } from "./upstream.ts";

describe("a fork's flags", () => {
  const upstream = useUpstream("Anvil");

  const CHAIN_IDS: [string[], number][] = [
    [[], CHAIN_ID],
    [["--compat", "anvil"], CHAIN_ID],
    [["--compat", "hardhat"], CHAIN_ID],
    [["--compat", "ganache"], 1337],
    [["--chain.chainId", "42"], 42],
    [["--compat", "ganache", "--chain.chainId", "42"], 42],
  ];
  for (const [flags, id] of CHAIN_IDS) {
    it(`give the chain id ${id} with ${flags.join(" ") || "none set"}`, async (t) => {
      const { node } = await forkOf(t, upstream, flags);
      const [from] = await node.rpc<string[]>("eth_accounts");
      const { transactionHash } = await add(node, 1n, from);
      const signed = await node.rpc<any>("eth_getTransactionByHash", transactionHash);
      const opcode = await node.rpc("eth_call", { data: "0x465f5260205ff3" }, "latest");
      assert.deepEqual([await node.rpc("eth_chainId"), signed.chainId, opcode].map(Number), [id, id, id]);
    });
  }

  const POINTS: [string, (url: string) => string[], number[]][] = [
    ["the latest block by default", (url) => ["--fork.url", url], [6, 110]],
    ["URL@block", (url) => ["--fork.url", `${url}@2`], [2, 7]],
    ["URL@block after a login and a path", (url) => ["-f", `${url.replace("//", "//me:word@")}/key@2`], [2, 7]],
    ["Anvil's --fork-block-number", (url) => ["--fork-url", url, "--fork-block-number", "3"], [3, 10]],
    ["a negative number of blocks from the latest", (url) => ["--fork-url", url, "--fork-block-number=-4"], [2, 7]],
    ["a negative number as an argument of its own", (url) => ["--fork.url", url, "--fork.blockNumber", "-3"], [3, 10]],
    ["some confirmations before the latest", (url) => ["--fork.url", url, "--fork.preLatestConfirmations", "4"], [2, 7]],
    ["five before the latest, plus a new block, as ganache", (url) => ["--compat", "ganache", "--fork", url], [2, 5]],
  ];
  for (const [point, flags, expected] of POINTS) {
    it(`fork at ${point}`, async (t) => {
      const node = await start(t, ...flags((await proxyTo(t, upstream.node)).http));
      assert.deepEqual([await height(node), await count(node)], expected);
    });
  }

  it("refuse a block that upstream does not have", async (t) => {
    await assert.rejects(start(t, "--fork.url", `${upstream.node.http}@99`), /block 99.*latest is 6/);
    await assert.rejects(start(t, "--fork.url", upstream.node.http, "--fork-block-number=-99"), /99.*latest is 6/);
  });

  const basic = `Basic ${btoa("me:p@ss")}`;
  const HEADERS: [string, string, string[], object][] = [
    ["a login in the URL", "me:p%40ss@", [], { authorization: basic }],
    ["a username and password", "", ["--fork.username", "me", "--fork.password", "p@ss"], { authorization: basic }],
    ["a token", "", ["--fork.jwt", "a.b.c"], { authorization: "Bearer a.b.c" }],
    [
      "an agent, an origin and other headers",
      "",
      ["--fork.userAgent", "tests/1", "--fork.origin", "http://localhost", "--fork.headers", "X-One: a, b:c", "--fork-header", "X-Two: 2"],
      { "user-agent": "tests/1", origin: "http://localhost", "x-one": "a, b:c", "x-two": "2" },
    ],
  ];
  for (const transport of ["http", "ws"] as const) {
    for (const [what, login, flags, expected] of HEADERS) {
      it(`send ${what} over ${transport}`, async (t) => {
        const proxy = await proxyTo(t, upstream.node);
        const node = await start(t, "--fork.url", `${proxy[transport].replace("//", `//${login}`)}/v2/key?a=b`, ...AT_FORK_BLOCK, ...flags);
        assert.equal(await count(node), 10);
        for (const { path, headers } of proxy.trips) {
          assert.equal(path, "/v2/key?a=b");
          assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, headers[name]])), expected);
        }
      });
    }
  }

  it("keep to --fork.requestsPerSecond", async (t) => {
    const [rate, reads] = [100, 40];
    const { node } = await forkOf(t, upstream, ["--fork.requestsPerSecond", String(rate)]);
    const began = performance.now();
    await Promise.all(Array.from({ length: reads }, (_, slot) => node.rpc("eth_getStorageAt", COUNTER, toHex(slot), "latest")));
    // Only a lower bound, which a busy machine cannot break.
    assert.ok(performance.now() - began >= ((reads - 1) * 1000) / rate);
  });
});
