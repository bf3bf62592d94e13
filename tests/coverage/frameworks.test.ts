// Real test runners against `devnode --coverage`, read back by genhtml. The counts follow from the projects' tests.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { BINARY } from "../harness/node.ts";
import { byCode, readWithGenhtml } from "./lcov.ts";
import { inTests, readIn, run, withNode, writeIn } from "./project.ts";

const installedIn = (suite: string, path: string): string => createRequire(inTests(`${suite}/`)).resolve(path);

test("genhtml reads the coverage of truffle test", async () => {
  const [project, build, tracefile] = [inTests("truffle/projects"), newFolder(), join(newFolder(), "lcov.info")];
  await withNode(project, ["--compat", "ganache", "--artifacts", build, "--coverage", tracefile], async (node) => {
    const env = { TMPDIR: newFolder(), SOLIDITY: "0.8", BUILD_FOLDER: build, NODE_PORT: String(node.port) };
    const truffle = (command: string): Promise<string> =>
      run(project, process.execPath, [installedIn("truffle", "truffle/build/cli.bundled.js"), command], env);
    // By itself, `truffle test` builds in a temporary folder, which the node does not know.
    await truffle("compile");
    assert.match(await truffle("test"), /^# pass 8\n# fail 0$/m);
  });

  const [vault, fees] = ["Vault", "Fees"].map((name) => `solidity-0.8/contracts/${name}.sol`);
  const files = await readWithGenhtml(tracefile, project);
  assert.deepEqual(Object.keys(files), [fees, vault]);
  // Two deposits and one withdrawal succeed, on either side of a revert to a snapshot. The three that fail
  // do so in Truffle's estimate, and are never sent.
  assert.deepEqual(files[fees].functions, { "Fees.onePercent": 2 });
  assert.deepEqual(files[vault].functions, { "Vault.constructor": 1, "Vault.deposit": 2, "Vault.withdraw": 1 });
  assert.deepEqual(byCode(readIn(project, vault), files[vault].branches), {
    'require(msg.value > 0, "nothing to deposit");': [2, 0],
    'require(block.timestamp >= deposits[msg.sender].unlocksAt, "still locked");': [1, 0],
  });
  const lines = byCode(readIn(project, vault), files[vault].lines);
  assert.equal(lines["fees += fee;"], 2);
  assert.equal(lines["payable(msg.sender).transfer(amount);"], 1);
});

test("genhtml reads the coverage of hardhat test", async () => {
  const [project, build, tracefile] = [inTests("hardhat/project"), newFolder(), join(newFolder(), "lcov.info")];
  await withNode(project, ["--compat", "hardhat", "--artifacts", join(build, "artifacts"), "--coverage", tracefile], async (node) => {
    const args = [installedIn("hardhat", "hardhat/internal/cli/bootstrap.js"), "test", "--network", "localhost", "test/matchers.cjs"];
    await run(project, process.execPath, args, { BUILD_FOLDER: build, NODE_URL: node.http });
  });

  const files = await readWithGenhtml(tracefile, project);
  const [source, { lines, branches, functions }] = [readIn(project, "contracts/Vault.sol"), files["contracts/Vault.sol"]];
  // Each of five failures comes as a call, an estimate and a transaction, and so counts twice. One more deposit and one
  // deployment are mined and fail. One deployment, one deposit and one withdrawal succeed.
  assert.deepEqual(functions, { "Vault.constructor": 2, "Vault.deposit": 4, "Vault.withdraw": 5, "Vault.postpone": 2, "Vault.share": 2 });
  assert.deepEqual(byCode(source, branches), {
    'require(opensAt_ > block.timestamp, "opens in the past");': [1, 1],
    "require(msg.value > 0);": [1, 3],
    'require(msg.sender == owner, "not the owner");': [3, 2],
    "if (block.timestamp < opensAt) revert StillLocked(opensAt);": [2, 1],
    "require(paid);": [1, 0],
  });
  assert.equal(byCode(source, lines)["emit Deposited(msg.sender, msg.value);"], 1);
  assert.deepEqual(new Set(Object.values(files["contracts/Speaker.sol"].lines)), new Set([0]));
  assert.deepEqual(Object.keys(files), ["contracts/Speaker.sol", "contracts/Vault.sol"], "hardhat/console.sol is a dependency");
});

test("genhtml reads the coverage of pytest with two workers", async () => {
  const [project, path] = [newFolder(), "contracts/Auction.vy"];
  cpSync(inTests("coverage/pytest_project"), project, { recursive: true });
  cpSync(inTests(`python/${path}`), join(project, path));
  const programs = (await run(project, inTests("../scripts/python-env"), [inTests("python/requirements.txt")], process.env)).trim();
  writeIn(project, "out/combined.json", await run(project, join(programs, "vyper"), ["-f", "combined_json", path]));
  writeIn(project, "pytest.ini", "[pytest]\ndevnode_args =\n  --coverage=lcov.info\n  --coverage-append\n");
  const env = { DEVNODE: BINARY, PYTHONPATH: inTests("../packages/python/src"), PYTHONDONTWRITEBYTECODE: "1" };
  assert.match(await run(project, join(programs, "pytest"), ["-p", "devnode.pytest_plugin", "-n", "2"], env), /4 passed/);

  const { lines, branches, functions } = (await readWithGenhtml(join(project, "lcov.info"), project))[path];
  const source = readIn(project, path);
  // Three bids are mined and one is a call. The late one fails in its estimate.
  assert.deepEqual(functions, { __init__: 2, bid: 4, settle: 0 });
  assert.deepEqual(byCode(source, branches), {
    'assert block.timestamp < self.deadline, "bidding is over"': [4, 0],
    'assert msg.value > self.highest, "bid too low"': [3, 1],
    "if refund > 0:": [1, 2],
    'assert block.timestamp >= self.deadline, "bidding is open"': [0, 0],
  });
  assert.equal(byCode(source, lines)["send(outbid, refund)"], 1);
  assert.equal(byCode(source, lines)["self.highest = msg.value"], 3);
});
