import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { contentsOf, newFolder } from "../harness/folders.ts";
import { STRANGER, add, refusal } from "./chain.ts";
import { errorBody, type Fault, type Trip } from "./proxy.ts";
import { AT_FORK_BLOCK, proxyTo, start, useUpstream } from "./upstream.ts";

const SECRETS = ["pathSECRET", "querySECRET", "wordSECRET", "headerSECRET", btoa("me:wordSECRET").replaceAll("=", "")];
const HEADER = ["--fork.headers", "X-Api-Key: headerSECRET"];
const keyed = (url: string) => `${url.replace("//", "//me:wordSECRET@")}/v2/pathSECRET?key=querySECRET`;
const echo = ({ path, headers }: Trip): Fault => ({ body: errorBody(-32000, `no access for ${path} with ${JSON.stringify(headers)}`) });

/** Also checks that `text` is the one meant, by something that it must hold. */
function assertClean(text: string, expected: RegExp) {
  assert.match(text, expected);
  for (const secret of SECRETS) assert.equal(text.split("\n").find((line) => line.includes(secret)), undefined);
}

describe("a fork's key and headers", () => {
  const upstream = useUpstream("devnode");

  for (const transport of ["http", "ws"] as const) {
    it(`stay out of logs, errors, replies, the cache, the database and dumps over ${transport}`, async (t) => {
      const proxy = await proxyTo(t, upstream.node);
      const [cache, database, files] = [newFolder(), newFolder(), newFolder()];
      const outputs = ["--logging.file", join(files, "log"), "--config-out", join(files, "config"), "--dump-state", join(files, "dump")];
      const flags = [...HEADER, ...AT_FORK_BLOCK, ...outputs, "--verbose", "--db", database, "--fork.cacheDir", cache];
      const node = await start(t, "--fork.url", keyed(proxy[transport]), ...flags);
      await add(node, 1n);
      for (const method of ["anvil_nodeInfo", "hardhat_metadata"]) assertClean(JSON.stringify(await node.rpc(method)), /fork/);
      const dump = JSON.parse(gunzipSync(Buffer.from((await node.rpc<string>("anvil_dumpState")).slice(2), "hex")).toString());
      assertClean(JSON.stringify(dump) + Buffer.from(dump.devnode.journal.replace(/^0x/, ""), "hex").toString("latin1"), /devnode\0/);

      proxy.fault = echo;
      assertClean(await refusal(node, "eth_getBalance", STRANGER, "latest"), /no access/);
      proxy.stop();
      assertClean(await refusal(node, "eth_getBalance", STRANGER, "latest"), /upstream/);
      await node.stop();
      assertClean(node.output(), /eth_getBalance/);
      assertClean(contentsOf(files), /eth_getBalance/);
      assertClean(contentsOf(cache), /eth_getStorageAt/);
      assertClean(contentsOf(database), /devnode\0/);
    });
  }

  it("stay out of the error of a failed start", async (t) => {
    const proxy = Object.assign(await proxyTo(t, upstream.node), { fault: echo });
    const failure = (...flags: string[]) => start(t, ...flags).then(() => "it started", String);
    assertClean(await failure("--fork.url", keyed(proxy.http), ...HEADER), /no access/);
    assertClean(await failure("--fork.url", keyed(proxy.http).replace("http", "htp")), /URL/);
    assertClean(await failure("--fork.url", proxy.http, "--fork.headers", "headerSECRET"), /header/);
  });

  it("stay out of an error that has them without their percent signs", async (t) => {
    const proxy = await proxyTo(t, upstream.node);
    const node = await start(t, "--fork.url", `${proxy.http}/?key=open%2Bsesame`);
    proxy.fault = (trip) => echo({ ...trip, path: decodeURIComponent(trip.path) });
    assert.match(await refusal(node, "eth_getBalance", STRANGER, "latest"), /no access for \/\?key=… /);
  });

  it("stay out of the verbose log and errors when they come over RPC", async (t) => {
    const proxy = await proxyTo(t, upstream.node);
    const node = await start(t, "--verbose");
    const forking = { jsonRpcUrl: keyed(proxy.http), httpHeaders: { "X-Api-Key": "headerSECRET" } };
    await node.rpc("hardhat_reset", { forking });
    await node.rpc("anvil_reset", forking);
    await node.rpc("anvil_setRpcUrl", forking.jsonRpcUrl);
    proxy.fault = echo;
    assertClean(await refusal(node, "hardhat_reset", { forking }), /no access/);
    assertClean(await refusal(node, "anvil_setRpcUrl", forking.jsonRpcUrl), /no access/);
    assertClean(await refusal(node, "hardhat_reset", { forking: { ...forking, blockNumber: "soon" } }), /blockNumber/);
    assertClean(await refusal(node, "anvil_setRpcUrl", { url: forking.jsonRpcUrl }), /./);
    await node.stop();
    assertClean(node.output(), /hardhat_reset/);
  });

  it("do not follow a redirect, or go to another upstream", async (t) => {
    const [own, other] = [await proxyTo(t, upstream.node), await proxyTo(t, upstream.node)];
    const node = await start(t, "--fork.url", keyed(own.http), ...HEADER);
    own.fault = () => ({ status: 307, headers: { location: other.http }, body: "" });
    await refusal(node, "eth_getBalance", STRANGER, "latest");
    assert.equal(other.trips.length, 0);
    await node.rpc("anvil_setRpcUrl", other.http);
    await node.rpc("anvil_reset", { forking: { blockNumber: 2 } });
    await node.rpc("anvil_reset", { forking: { jsonRpcUrl: other.http } });
    assertClean(JSON.stringify(other.trips), /eth_getBlockByNumber/);
  });
});
