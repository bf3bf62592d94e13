// What the clients do not send: look-ups, and submissions that must be refused.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import type { RunningNode } from "../harness/node.ts";
import { until } from "../harness/until.ts";
import { INPUT, SOLC_VERSION, compile, initCodeOf, installInSvm, type Input } from "./compiler.ts";
import { CHAIN_ID, LIMIT, SOURCES, assertDecoded, assertNoSources, assertSources, deploy, overfill, startNode, startVerifier } from "./vault.ts";

const OUTPUT = compile(INPUT);
const VAULT = "contracts/Vault.sol:Vault";
const MISMATCH = /^Fail - Unable to verify.*does not match the code at the address/;

async function etherscan(node: RunningNode, action: string, fields: Record<string, string>): Promise<any> {
  const response = await fetch(`${node.http}/api`, { method: "POST", body: new URLSearchParams({ module: "contract", action, ...fields }) });
  assert.equal(response.status, 200);
  return response.json();
}

async function sourcify(node: RunningNode, path: string, body?: object): Promise<{ status: number; body: any }> {
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`${node.http}/v2/${path}`, body && post);
  return { status: response.status, body: await response.json() };
}

/** Submits to Etherscan's API, and returns the final text, from the submission or from its status. */
async function submit(node: RunningNode, address: string, input: Input, fields: Record<string, string> = {}): Promise<string> {
  const { status, result } = await etherscan(node, "verifysourcecode", {
    contractaddress: address,
    sourceCode: JSON.stringify(input),
    codeformat: "solidity-standard-json-input",
    contractname: VAULT,
    compilerversion: `v${SOLC_VERSION}`,
    ...fields,
  });
  return status === "1" ? (await etherscan(node, "checkverifystatus", { guid: result })).result : result;
}

async function startWithVault(t: TestContext, ...flags: string[]): Promise<{ node: RunningNode; vault: string; limits: string }> {
  const node = await startVerifier(t, ...flags);
  return { node, ...(await deploy(node, initCodeOf(OUTPUT))) };
}

function withVault(edit: (text: string) => string): Input {
  return { ...INPUT, sources: { ...SOURCES, "contracts/Vault.sol": { content: edit(SOURCES["contracts/Vault.sol"].content) } } };
}

test("both APIs say that a contract is unverified, and then give what was verified", async (t) => {
  const { node, vault: address } = await startWithVault(t);
  assert.deepEqual(await etherscan(node, "getabi", { address }), { status: "0", message: "NOTOK", result: "Contract source code not verified" });
  assert.equal((await etherscan(node, "getsourcecode", { address })).result[0].SourceCode, "");
  const before = await sourcify(node, `contract/${CHAIN_ID}/${address}`);
  assert.deepEqual([before.status, before.body.match], [404, null]);

  assert.equal(await submit(node, address, INPUT), "Pass - Verified");

  const names = (abi: any[]): string[] => abi.map((item) => `${item.type} ${item.name}`).sort();
  assert.deepEqual(names(JSON.parse((await etherscan(node, "getabi", { address })).result)), names(OUTPUT.contracts["contracts/Vault.sol"].Vault.abi));
  const [entry] = (await etherscan(node, "getsourcecode", { address })).result;
  assert.equal(entry.ContractName, "Vault");
  assert.deepEqual(JSON.parse(entry.SourceCode.slice(1, -1)).sources, SOURCES);
  const after = await sourcify(node, `contract/${CHAIN_ID}/${address}`);
  assert.deepEqual([after.status, after.body.match], [200, "exact_match"]);
  assert.equal(await submit(node, address, INPUT), "Contract source code already verified");
});

test("a source that differs only in a comment is a match, which an exact one replaces for good", async (t) => {
  const { node, vault } = await startWithVault(t);
  const failed = await overfill(node, vault);
  const shifted = withVault((text) => `// This moves every line down.\n${text}`);
  const post = (stdJsonInput: Input) =>
    sourcify(node, `verify/${CHAIN_ID}/${vault}`, { stdJsonInput, compilerVersion: SOLC_VERSION, contractIdentifier: VAULT });
  const matchOf = async (input: Input): Promise<string> =>
    (await sourcify(node, `verify/${(await post(input)).body.verificationId}`)).body.contract.match;

  assert.equal(await matchOf(shifted), "match");
  await assertDecoded(node, failed);
  assert.equal(await matchOf(INPUT), "exact_match");
  await assertSources(node, failed);

  assert.deepEqual(await post(shifted).then(({ status, body }) => [status, body.customCode]), [409, "already_verified"]);
  // The route of Sourcify's first API.
  const texts = Object.entries(shifted.sources).map(([path, source]) => [path, (source as { content: string }).content]);
  const files = { "metadata.json": compile(shifted).contracts["contracts/Vault.sol"].Vault.metadata, ...Object.fromEntries(texts) };
  await fetch(`${node.http}/sourcify`, { method: "POST", body: JSON.stringify({ address: vault, chain: String(CHAIN_ID), files }) });
  assert.equal((await sourcify(node, `contract/${CHAIN_ID}/${vault}`)).body.match, "exact_match");
  await assertSources(node, failed);
});

test("code that only starts as the compiled code does is refused", async (t) => {
  const { node, vault } = await startWithVault(t);
  const code = await node.rpc<string>("eth_getCode", vault, "latest");
  // JUMPDEST, CALLER and SELFDESTRUCT.
  await node.rpc("anvil_setCode", vault, `${code}5b33ff`);
  assert.match(await submit(node, vault, INPUT), MISMATCH);
  assert.match(await submit(node, vault, withVault(() => "interface Vault {}")), MISMATCH);
});

test("a page of another origin cannot submit", async (t) => {
  const node = await startVerifier(t);
  for (const path of ["/api?module=contract&action=verifysourcecode", "/sourcify"]) {
    const response = await fetch(node.http + path, { method: "POST", headers: { origin: "https://page.example" }, body: "" });
    assert.equal(response.status, 403);
  }
});

test("a library is verified, although its code holds its own address", async (t) => {
  const { node, limits } = await startWithVault(t);
  assert.equal(await submit(node, limits, INPUT, { contractname: "contracts/Limits.sol:Limits" }), "Pass - Verified");
});

test("a verified contract has its state variables", async (t) => {
  const { node, vault } = await startWithVault(t);
  await node.rpc("anvil_setStorageAt", vault, "0x0", `0x${"7".padStart(64, "0")}`);
  assert.equal(await submit(node, vault, INPUT), "Pass - Verified");
  const { variables } = await node.rpc<any>("devnode_contractState", vault);
  assert.equal(variables.find((variable: any) => variable.name === "held").value, "7");
});

test("a node that is shared under --no-cheats verifies", async (t) => {
  const { node, vault } = await startWithVault(t, "--no-cheats");
  assert.equal(await submit(node, vault, INPUT), "Pass - Verified");
  await assertSources(node, await overfill(node, vault));
});

test("the compiler is found in svm's folder", async (t) => {
  const { HOME } = process.env;
  process.env.HOME = newFolder();
  t.after(() => (process.env.HOME = HOME));
  installInSvm(process.env.HOME);
  const node = await startNode(t);
  const { vault } = await deploy(node, initCodeOf(OUTPUT));
  assert.equal(await submit(node, vault, INPUT), "Pass - Verified");
});

test("an address is no longer verified once it has other code", async (t) => {
  const { node, vault, limits } = await startWithVault(t);
  assert.equal(await submit(node, vault, INPUT), "Pass - Verified");
  await node.rpc("anvil_setCode", vault, await node.rpc("eth_getCode", limits, "latest"));
  assert.equal((await etherscan(node, "getabi", { address: vault })).result, "Contract source code not verified");
});

test("a refusal says why, and teaches the node nothing", async (t) => {
  const { node, vault } = await startWithVault(t);
  const changed = withVault((text) => text.replace("held += amount", `held += amount + ${LIMIT}`));
  assert.match(await submit(node, vault, changed), MISMATCH);
  assert.match(await submit(node, vault, { ...INPUT, settings: { evmVersion: "cancun" } }), MISMATCH);
  assert.match(await submit(node, vault, withVault((text) => text.replace("held +=", "absent +="))), /Undeclared identifier/);
  assert.match(await submit(node, vault, INPUT, { contractname: "contracts/Vault.sol:Absent" }), /Absent/);
  assert.match(await submit(node, vault, INPUT, { compilerversion: "v0.4.12+commit.194ff033" }), /0\.4\.12.*--solc/s);
  assert.match(await submit(node, vault, INPUT, { sourceCode: "{" }), /JSON/i);
  assert.match(await submit(node, `0x${"12".repeat(20)}`, INPUT), /^Unable to locate ContractCode at/);
  assert.equal((await etherscan(node, "checkverifystatus", { guid: "unknown" })).status, "0");
  assert.deepEqual(await sourcify(node, "verify/unknown").then(({ status, body }) => [status, body.customCode]), [404, "job_not_found"]);
  await assertNoSources(node, await overfill(node, vault));
});

test("a submission cannot make the compiler read the node's disk", async (t) => {
  const { node, vault } = await startWithVault(t);
  // A compiler that read this file would quote its line in a syntax error.
  const file = join(newFolder(), "Private.sol");
  writeFileSync(file, "words of a private file");
  const inputs = [withVault((text) => `${text}import "${file}";\n`), { ...INPUT, sources: { ...SOURCES, "Private.sol": { urls: [file] } } }];
  for (const input of inputs) {
    const answer = await submit(node, vault, input);
    assert.match(answer, /Private\.sol/);
    assert.doesNotMatch(answer, /words of a private file/);
  }

  // With the library on disk in place of the submitted one, the code would match.
  writeFileSync(file, SOURCES["contracts/Limits.sol"].content);
  assert.match(await submit(node, vault, withVault((text) => text.replace("./Limits.sol", file))), /Private\.sol/);
});

test("without a hash in the metadata no match is exact, so other sources may still follow", async (t) => {
  const settings = { ...INPUT.settings, metadata: { bytecodeHash: "none" } };
  const node = await startVerifier(t);
  const { vault } = await deploy(node, initCodeOf(compile({ ...INPUT, settings })));
  assert.equal(await submit(node, vault, { ...withVault((text) => `// Not the source.\n${text}`), settings }), "Pass - Verified");
  assert.equal((await sourcify(node, `contract/${CHAIN_ID}/${vault}`)).body.match, "match");
  assert.equal(await submit(node, vault, { ...INPUT, settings }), "Pass - Verified");
  await assertSources(node, await overfill(node, vault));
});

test("a compiler that is not there stops the node at its start", async (t) => {
  await assert.rejects(startNode(t, "--solc", join(newFolder(), "absent")), /--solc names .*absent, which does not exist/);
});

test("a stop ends the compiler that is running", async (t) => {
  const [program, pidFile] = ["solc", "pid"].map((name) => join(newFolder(), name));
  writeFileSync(program, `#!/bin/sh\n[ "$1" = --version ] && exec echo ${SOLC_VERSION}\necho $$ > ${pidFile}\nexec sleep 60\n`, { mode: 0o755 });
  const node = await startNode(t, "--chain.chainId", String(CHAIN_ID), "--solc", program);
  const submitted = submit(node, (await deploy(node, initCodeOf(OUTPUT))).vault, INPUT).catch(String);
  const pid = await until(() => existsSync(pidFile) && Number(readFileSync(pidFile, "utf8")));
  await Promise.all([node.stop(), submitted]);
  assert.throws(() => process.kill(Number(pid), 0), /ESRCH/);
});
