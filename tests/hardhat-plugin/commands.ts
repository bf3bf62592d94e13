// Hardhat's commands, as a user runs them. These tests hold for both versions.
import assert from "node:assert/strict";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { Interface } from "ethers";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";
import { readHits } from "./coverage.ts";
import type { Json } from "./probes/chain.ts";
import type { Project } from "./project.ts";

export const PLAIN = "--config plain.config.js";
export const SHOW_CLIENT = `${PLAIN} run --no-compile scripts/client.js`;

export function testCommands(project: Project): void {
  test("a script runs on devnode, and ends by itself", async () => {
    assert.match(await project.run(SHOW_CLIENT), new RegExp(`^HardhatNetwork/${project.major}\\.[\\d.]+/devnode/`));
  });

  test("a wrong value of HARDHAT_DEVNODE is an error", async () => {
    assert.match(await project.run(SHOW_CLIENT, { HARDHAT_DEVNODE: "no" }, 1), /HARDHAT_DEVNODE is "no": set it to on or off/);
  });

  test("a folder in place of the coverage file is an error", async () => {
    assert.match(await project.run(SHOW_CLIENT, { HARDHAT_DEVNODE_COVERAGE: "contracts" }, 1), /HARDHAT_DEVNODE_COVERAGE names a file that cannot be replaced/);
  });

  test("coverage with devnode switched off is an error", async () => {
    const variables = { HARDHAT_DEVNODE: "off", HARDHAT_DEVNODE_COVERAGE: "lcov.info" };
    assert.match(await project.run(SHOW_CLIENT, variables, 1), /HARDHAT_DEVNODE_COVERAGE needs devnode/);
  });

  test("Ignition deploys a module", async () => {
    // Under its usual profile, Hardhat 3 would replace the build that the other tests use.
    const buildProfile = project.major === 3 ? "--build-profile default " : "";
    const output = await project.run(`${buildProfile}ignition deploy ignition/modules/Shop.js`);
    assert.match(output, /ShopModule#Shop - 0x5FbDB2315678afecb367f032d93F642f64180aa3/);
  });

  test("hardhat node serves devnode, logs with the project's builds, and writes its coverage on Ctrl-C", async (t) => {
    const port = await freePort();
    const node = project.start(`${PLAIN} node --hostname 127.0.0.1 --port ${port}`, { HARDHAT_DEVNODE_COVERAGE: "node.info" });
    const closed = once(node.process, "close");
    t.after(() => (node.process.kill(), closed));
    await Promise.race([until(() => node.output().includes("Account #0")), closed.then(() => assert.fail(node.output()))]);
    const ask = async (method: string, ...params: unknown[]): Promise<Json> => {
      const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
      return (await fetch(`http://127.0.0.1:${port}`, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
    };
    assert.match((await ask("web3_clientVersion")).result, /\/devnode\//);

    const { abi, bytecode } = project.readJson("built/contracts/Shop.sol/Shop.json");
    const shop = new Interface(abi);
    const creation = await ask("eth_sendTransaction", { data: bytecode + shop.encodeDeploy([0]).slice(2) });
    const to = (await ask("eth_getTransactionReceipt", creation.result)).result.contractAddress;
    const { error } = await ask("eth_sendTransaction", { to, data: shop.encodeFunctionData("announce", ["tea", true]), gas: "0xf4240" });
    assert.match(error.message, /reverted with reason string 'announced'/);
    assert.equal(error.data.data ?? error.data, shop.encodeErrorResult("Error", ["announced"]));
    await until(() => node.output().includes("at Shop.announce (contracts/Shop.sol:65)"));
    assert.equal(node.output().match(/tea costs 7/g)?.length, 1);

    node.process.kill("SIGINT");
    await closed;
    assert.deepEqual(readHits(join(project.folder, "node.info")), { buy: 0, announce: 1, refuse: 0 });
  });
}

/** The command must fail with a message that names the option. */
export async function assertRefused(project: Project, option: string, variables: Record<string, object>): Promise<void> {
  const asText = Object.entries(variables).map(([name, value]) => [name, JSON.stringify(value)]);
  const output = await project.run(SHOW_CLIENT, Object.fromEntries(asText), 1);
  assert.ok(output.includes(`the network's option ${option} cannot be honoured`), output);
}
