// `truffle migrate`, and then Truffle's debugger and decoder on what it deployed.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after, before, test } from "node:test";
import { openProject, type Project } from "./project.ts";

const require = createRequire(import.meta.url);
const Codec = require("@truffle/codec");
const Debugger = require("@truffle/debugger");
const Decoder = require("@truffle/decoder");
const Web3 = require("web3");

const WEEK = 7 * 24 * 3600;

let project: Project;
let web3: any;
let printed: string;
let networkId: string;
let saver: string;
let deposit: { transactionHash: string; blockNumber: number };

const addressOf = (name: string) => project.artifact(name).networks[networkId].address;
const vault = () => new web3.eth.Contract((project.artifact("Vault") as any).abi, addressOf("Vault"));
const tooling = () => ({
  provider: web3.currentProvider,
  projectInfo: { artifacts: ["Fees", "Vault"].map(project.artifact) },
});

before(async () => {
  project = await openProject("0.8");
  printed = await project.truffle("migrate");
  networkId = await project.node.rpc("net_version");
  web3 = new Web3(project.node.http);
  [, saver] = await web3.eth.getAccounts();
  deposit = await vault().methods.deposit().send({ from: saver, value: 1000, gas: 200_000 });
});
after(() => project.node.stop());

test("migrate deploys the library, and links its address into the contract", async () => {
  assert.match(printed, /Total deployments: +2/);
  const code: string = await web3.eth.getCode(addressOf("Vault"));
  assert.ok(code.includes(addressOf("Fees").slice(2).toLowerCase()));
  assert.equal(await vault().methods.fees().call(), "10");
});

test("the debugger steps into the library and back, and reads variables on the way", async () => {
  const { provider, projectInfo } = tooling();
  // Given `contracts` instead, this version of the debugger throws on assigning to a constant.
  const compilations = Codec.Compilations.Utils.shimArtifacts(projectInfo.artifacts);
  // With `storageLookup` it asks debug_storageRangeAt for the slots that the transaction has not yet touched.
  const session = await Debugger.forTx(deposit.transactionHash, { provider, compilations, storageLookup: true });
  const { sourcemapping, trace } = Debugger.selectors;

  async function stepTo(text: string) {
    while (!session.view(trace.finished)) {
      const line = session.view(sourcemapping.current.sourceRange).lines.start.line;
      if (session.view(sourcemapping.current.source).source?.split("\n")[line]?.includes(text)) return;
      await session.stepNext();
    }
    assert.fail(`the debugger never reached "${text}"`);
  }
  const variable = async (name: string) => (await session.variable(name)).value.asBN.toNumber();

  await stepTo("return amount / 100");
  assert.equal(await variable("amount"), 1000);
  await stepTo("fees += fee");
  assert.deepEqual([await variable("fee"), await variable("fees")], [10, 0]);
  assert.equal((await session.variable("name")).value.asString, "Savings");
  await stepTo("emit Deposited");
  assert.equal(await variable("fees"), 10);
  await session.runToEnd();
  assert.equal(session.view(Debugger.selectors.evm.transaction.status), true);
});

test("the decoder reads the contract's state, now and before the deposit", async () => {
  const decoder = await Decoder.forDeployedArtifact(project.artifact("Vault"), tooling());
  const number = (result: any) => result.value.asBN.toNumber();
  assert.equal((await decoder.variable("name")).value.asString, "Savings");
  assert.equal(number(await decoder.variable("fees")), 10);
  assert.equal(number(await decoder.variable("fees", deposit.blockNumber - 1)), 0);

  await decoder.watchMappingKey("deposits", saver);
  const [entry] = (await decoder.variable("deposits")).value;
  const { timestamp } = await web3.eth.getBlock(deposit.blockNumber);
  assert.deepEqual(entry.value.value.map(({ value }: any) => number(value)), [990, timestamp + WEEK]);
});

test("the decoder reads the contract's events", async () => {
  const decoder = await Decoder.forDeployedArtifact(project.artifact("Vault"), tooling());
  const events = await decoder.events({ fromBlock: 0 });
  assert.equal(events.length, 1);
  const [{ abi, arguments: [owner, amount] }] = events[0].decodings;
  assert.deepEqual([abi.name, owner.value.value.asAddress, amount.value.value.asBN.toNumber()], ["Deposited", saver, 990]);
});
