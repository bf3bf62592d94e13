// Each seed plays random steps against a real node. SEED=7 or SEED=100-150 plays other seeds than the fixed ones.
import { test, type TestContext } from "node:test";
import type { Hex } from "viem";
import { startDevnode } from "../harness/node.ts";
import { Client } from "./client.ts";
import { Model } from "./model.ts";
import { ALL_STEPS, GROWING_STEPS, play } from "./play.ts";
import { Random } from "./random.ts";
import { dump } from "./steps/history.ts";

const STEPS = 100;
const DONOR_STEPS = 12;

const DIALECTS = [
  { flags: [], leastInterval: 1 },
  { flags: ["--compat", "anvil"], leastInterval: 0, isSilentOnReverts: true },
  { flags: ["--compat", "hardhat"], leastInterval: 1, isSilentOnReverts: true },
  { flags: ["--compat", "ganache", "--wallet.deterministic"], leastInterval: 0, minesInThePast: true, revertEmptiesPool: true, isSilentOnReverts: true },
];

/** The donor is a second node, whose dump the node under test loads. It is started with one of these. */
const DONOR_FLAGS = [
  ["--wallet.seed", "donor"],
  ["--wallet.totalAccounts", "1"],
  ["--chain.time", "2040-01-01"],
  ["--chain.time", "2020-01-01"],
  ["--chain.number", "1000"],
  ["--chain.chainId", "99"],
  ["--chain.hardfork", "london"],
];

function seeds(): number[] {
  const range = /^(\d+)(?:-(\d+))?$/.exec(process.env.SEED ?? "0-13");
  if (!range) throw new Error(`SEED is ${process.env.SEED}: give a number, or a range such as 100-150`);
  const [first, last] = [Number(range[1]), Number(range[2] ?? range[1])];
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

async function connect(context: TestContext, flags: string[]): Promise<{ client: Client; senders: Hex[] }> {
  const node = await startDevnode(...flags);
  const client = await Client.connect(node.ws);
  context.after(async () => {
    client.close();
    await node.stop();
  });
  const accounts = await client.rpc<Hex[]>("eth_accounts");
  return { client, senders: accounts.slice(0, 3).map((address) => address.toLowerCase() as Hex) };
}

for (const seed of seeds()) {
  const { flags, ...timing } = DIALECTS[seed % DIALECTS.length];
  const donorFlags = DONOR_FLAGS[seed % DONOR_FLAGS.length];
  const title = `SEED=${seed}: ${["devnode", ...flags].join(" ")}, with dump 0 from devnode ${donorFlags.join(" ")}`;

  test(title, { timeout: 60_000 }, async (context) => {
    const [node, donorNode] = [await connect(context, flags), await connect(context, donorFlags)];
    const shared = { random: new Random(seed), addresses: [...new Set([...node.senders, ...donorNode.senders])], dumps: [] };

    const donor = await Model.start({ ...shared, ...donorNode, leastInterval: 1 });
    await play(donor, GROWING_STEPS, DONOR_STEPS, `${title}, on the donor`);
    await dump(donor);

    await play(await Model.start({ ...shared, ...node, ...timing }), ALL_STEPS, STEPS, title);
  });
}
