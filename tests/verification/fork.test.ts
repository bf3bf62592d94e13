// `--fork.sources`: a fork fetches the sources of upstream's contracts from a stand-in for Sourcify or Etherscan.
import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { startDevnode, type RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { INPUT, compile, initCodeOf, type Input } from "./compiler.ts";
import { Etherscan, KEY, Sourcify, type Listing, type Service } from "./services.ts";
import { CHAIN_ID, SOLCJS, SOURCES, altered, assertDecoded, assertNoSources, assertSources, deploy, overfill, startNode } from "./vault.ts";

const LISTING: Listing = { path: "contracts/Vault.sol", name: "Vault", input: INPUT, output: compile(INPUT) };

let upstream: RunningNode;
let vault: string;
/** Its code differs from the vault's in one bit. */
let impostor: string;
let failedUpstream: string;

before(async () => {
  upstream = await startDevnode("--chain.chainId", String(CHAIN_ID));
  ({ vault } = await deploy(upstream, initCodeOf(LISTING.output)));
  ({ vault: impostor } = await deploy(upstream, altered(initCodeOf(LISTING.output))));
  failedUpstream = await overfill(upstream, vault);
});
after(() => upstream.stop());

async function serve<S extends Service>(t: TestContext, service: S, listing: Listing = LISTING): Promise<S> {
  service.listings.set(vault, listing);
  t.after(() => service.stop());
  return service.start();
}

function startFork(t: TestContext, flags: string[], cache: string = newFolder()): Promise<RunningNode> {
  return startNode(t, "--fork.url", upstream.http, "--fork.cacheDir", cache, ...flags);
}

function textOfFiles(folder: string): string {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((file) => `${file.name}\n${readFileSync(join(file.parentPath, file.name), "latin1")}`).join("\n");
}

// Sourcify gives source maps. For Etherscan's sources the node needs a compiler.
for (const [Kind, compiler] of [[Sourcify, []], [Etherscan, ["--solc", SOLCJS]]] as const) {
  describe(Kind.name, () => {
    const start = (t: TestContext, service: Service, cache?: string): Promise<RunningNode> => startFork(t, [...service.flags, ...compiler], cache);

    test("gives names and lines to local and upstream transactions, for one request", async (t) => {
      const service = await serve(t, new Kind());
      const fork = await start(t, service);
      await assertSources(fork, await overfill(fork, vault));
      await assertSources(fork, failedUpstream);
      assert.equal(service.timesAskedFor(vault), 1);
    });

    for (const method of ["devnode_debugOpen", "devnode_gasProfile"]) {
      test(`gives sources to ${method}`, async (t) => {
        const fork = await start(t, await serve(t, new Kind()));
        const { sources } = await fork.rpc<{ sources: { path: string; text: string }[] }>(method, failedUpstream);
        assert.equal(sources.find(({ path }) => path === LISTING.path)?.text, SOURCES[LISTING.path].content);
      });
    }

    test("is not asked without --fork.sources", async (t) => {
      const service = await serve(t, new Kind());
      const fork = await startFork(t, [...service.flags.slice(2), ...compiler]);
      await assertNoSources(fork, await overfill(fork, vault));
      assert.deepEqual(service.requests, []);
    });

    test("is not asked again by a node with the same cache, even offline", async (t) => {
      const [service, cache] = [await serve(t, new Kind()), newFolder()];
      const first = await start(t, service, cache);
      await assertSources(first, await overfill(first, vault));
      await first.stop();

      const second = await start(t, service, cache);
      await assertSources(second, await overfill(second, vault));
      await second.stop();
      const block = String(Number(await upstream.rpc("eth_blockNumber")));
      const offline = await startNode(t, "--fork.offline", "--fork.cacheDir", cache, "--fork.blockNumber", block, ...service.flags, ...compiler);
      await assertSources(offline, await overfill(offline, vault));
      assert.equal(service.timesAskedFor(vault), 1);
    });

    test("is asked once about an unverified contract, which stays without names", async (t) => {
      const service = await serve(t, new Kind());
      const fork = await start(t, service);
      await assertNoSources(fork, await overfill(fork, impostor));
      await assertNoSources(fork, await overfill(fork, impostor));
      assert.equal(service.timesAskedFor(impostor), 1);
    });

    test("gives no lines from sources whose code differs", async (t) => {
      const service = await serve(t, new Kind());
      service.listings.set(impostor, LISTING);
      const fork = await start(t, service);
      const { frames } = await fork.rpc<any>("devnode_stackTrace", await overfill(fork, impostor));
      assert.equal(frames[0].line, null);
      assert.equal(service.timesAskedFor(impostor), 1);
    });

    test("a rate limit is logged, fails no request, and is not cached as unverified", async (t) => {
      const [service, cache] = [await serve(t, new Kind()), newFolder()];
      service.isRateLimited = true;
      const limited = await start(t, service, cache);
      await assertNoSources(limited, await overfill(limited, vault));
      await until(() => /rate limit|too many requests|429/i.test(limited.output()));
      await limited.stop();

      service.isRateLimited = false;
      const later = await start(t, service, cache);
      await assertSources(later, await overfill(later, vault));
    });

    test("an answer that is not JSON fails no request", async (t) => {
      const service = await serve(t, new Kind());
      service.fault = () => ({ status: 200, body: "<html>Just a moment</html>" });
      const fork = await start(t, service);
      await assertNoSources(fork, await overfill(fork, vault));
      assert.ok(service.timesAskedFor(vault) > 0);
    });
  });
}

test("a service is asked about upstream's chain id, whatever the fork's is", async (t) => {
  const service = await serve(t, new Sourcify());
  const fork = await startFork(t, [...service.flags, "--chain.chainId", "1337"]);
  await assertSources(fork, await overfill(fork, vault));
});

test("a service does not hear of contracts that were deployed on the fork", async (t) => {
  const service = await serve(t, new Sourcify());
  const fork = await startFork(t, service.flags);
  const { vault: local } = await deploy(fork, altered(initCodeOf(LISTING.output)));
  await assertNoSources(fork, await overfill(fork, local));
  assert.equal(service.timesAskedFor(local), 0);
});

for (const flag of ["--fork.disableCache", "--fork.deleteCache"]) {
  test(`a service is asked again under ${flag}`, async (t) => {
    const [service, cache] = [await serve(t, new Sourcify()), newFolder()];
    for (const flags of [[], [flag]]) {
      const fork = await startFork(t, [...service.flags, ...flags], cache);
      await assertSources(fork, await overfill(fork, vault));
      await fork.stop();
    }
    assert.equal(service.timesAskedFor(vault), 2);
  });
}

test("the stored sample of the cache's first version opens offline", async (t) => {
  const sample = new URL("../../fixtures/sources-cache-v1/", import.meta.url);
  // The cache is keyed by the hash of the code, so the chain gets the sample's own build, whatever solc gives today.
  const { output } = JSON.parse(readFileSync(new URL(readdirSync(sample)[0], sample), "utf8"));
  const chain = await startNode(t, "--chain.chainId", String(CHAIN_ID));
  const { vault: stored } = await deploy(chain, { ...initCodeOf(LISTING.output), vault: output.contracts[LISTING.path].Vault.evm.bytecode.object });

  const cache = newFolder();
  const online = await startNode(t, "--fork.url", chain.http, "--fork.cacheDir", cache);
  await assertNoSources(online, await overfill(online, stored));
  await online.stop();
  cpSync(sample, join(cache, "devnode-sources"), { recursive: true });

  const service = await serve(t, new Sourcify());
  const offline = await startNode(t, "--fork.offline", "--fork.cacheDir", cache, "--fork.blockNumber", "2", ...service.flags);
  const [{ file, line }] = (await assertDecoded(offline, await overfill(offline, stored))).frames;
  assert.deepEqual([file, line], [LISTING.path, 19]);
  assert.deepEqual(service.requests, []);
});

test("the second service is asked for what the first lacks", async (t) => {
  const [sourcify, etherscan] = [await serve(t, new Sourcify()), await serve(t, new Etherscan())];
  sourcify.listings.clear();
  const fork = await startFork(t, [...sourcify.flags, ...etherscan.flags, "--solc", SOLCJS]);
  await assertSources(fork, await overfill(fork, vault));
  assert.deepEqual([sourcify.timesAskedFor(vault), etherscan.timesAskedFor(vault)], [1, 1]);
});

test("the second service is asked when the first one's build does not match", async (t) => {
  const otherBuild = compile({ ...LISTING.input, settings: { optimizer: { enabled: false } } });
  const [sourcify, etherscan] = [await serve(t, new Sourcify(), { ...LISTING, output: otherBuild }), await serve(t, new Etherscan())];
  const fork = await startFork(t, [...sourcify.flags, ...etherscan.flags, "--solc", SOLCJS]);
  await assertSources(fork, await overfill(fork, vault));
});

describe("Etherscan's sources", () => {
  test("give names but no lines without their compiler", async (t) => {
    const service = await serve(t, new Etherscan(), { ...LISTING, etherscan: { CompilerVersion: "v0.4.12+commit.194ff033" } });
    const fork = await startFork(t, service.flags);
    const { frames } = await assertDecoded(fork, await overfill(fork, vault));
    assert.equal(frames[0].line, null);
  });

  test("may be a map of files, with the settings beside it", async (t) => {
    const service = await serve(t, new Etherscan(), { ...LISTING, etherscan: { SourceCode: JSON.stringify(SOURCES) } });
    const fork = await startFork(t, [...service.flags, "--solc", SOLCJS]);
    await assertSources(fork, await overfill(fork, vault));
  });

  test("may be one flattened file", async (t) => {
    // The library goes last, so that the vault's lines keep their numbers.
    const library = SOURCES["contracts/Limits.sol"].content.replace(/^.*\n.*\n/, "");
    const content = SOURCES[LISTING.path].content.replace(/^import .*/m, "") + library;
    const input: Input = { ...INPUT, sources: { "Vault.sol": { content } } };
    const output = compile(input);
    const { vault: flat } = await deploy(upstream, initCodeOf(output));
    const service = await serve(t, new Etherscan());
    service.listings.set(flat, { path: "Vault.sol", name: "Vault", input, output, etherscan: { SourceCode: content } });
    const fork = await startFork(t, [...service.flags, "--solc", SOLCJS]);
    await assertSources(fork, await overfill(fork, flat));
  });
});

describe("Etherscan's key", () => {
  test("may come from ETHERSCAN_API_KEY", async (t) => {
    const service = Object.assign(await serve(t, new Etherscan()), { key: undefined });
    process.env.ETHERSCAN_API_KEY = KEY;
    t.after(() => delete process.env.ETHERSCAN_API_KEY);
    const fork = await startFork(t, service.flags);
    await assertDecoded(fork, await overfill(fork, vault));
  });

  const SITUATIONS: Record<string, (service: Etherscan) => void> = {
    answers: () => undefined,
    "refuses the key": (service) => (service.key = `${KEY}2`),
    "repeats the request in an error": (service) =>
      (service.fault = ({ href }) => ({ status: 200, body: { status: "0", message: "NOTOK", result: `Refused: ${href}` } })),
    "repeats the request in an error page": (service) => (service.fault = ({ href }) => ({ status: 502, body: `No gateway for ${href}` })),
    "is down": (service) => service.stop(),
  };

  for (const [situation, arrange] of Object.entries(SITUATIONS)) {
    test(`is in no log, reply or file when the service ${situation}`, async (t) => {
      const [service, files] = [await serve(t, new Etherscan()), newFolder()];
      arrange(service);
      const outputs = ["--verbose", "--logging.file", join(files, "log"), "--config-out", join(files, "config"), "--db", join(files, "db")];
      const fork = await startFork(t, [...service.flags, ...outputs], join(files, "cache"));
      const hash = await overfill(fork, vault);
      const replies = [await fork.rpc("devnode_stackTrace", hash), await fork.rpc("anvil_nodeInfo"), await fork.rpc("hardhat_metadata")];
      await fork.stop();

      assert.match(fork.output(), situation === "answers" ? /devnode_stackTrace/ : /etherscan/i);
      const lines = [fork.output(), JSON.stringify(replies), textOfFiles(files)].join("\n").split("\n");
      assert.deepEqual(lines.filter((line) => line.includes(KEY)), []);
    });
  }
});
