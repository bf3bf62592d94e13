// Ratios for the database, forks and branches, each from one run.
import { choose, readOptions } from "../options.ts";
import { printSetting } from "../report/setting.ts";
import { conclude, reportWrong } from "../report/verdict.ts";
import { branches } from "./branches.ts";
import { coldCalls } from "./cold-calls.ts";
import { opening, transfers } from "./database.ts";

const PARTS = { transfers, open: opening, calls: coldCalls, branches };
const options = readOptions("storage", {
  only: [Object.keys(PARTS).join(), "The parts"],
  size: [1, "Scales the counts of transfers, blocks, slots, branches and rounds; a cold call always reads 100 slots"],
});
const parts = choose(options.only, PARTS);
const scaled = (count: number) => Math.ceil(count * options.size);

await printSetting(parts.includes("calls") ? ["devnode", "anvil"] : ["devnode"]);
for (const part of parts) await PARTS[part](scaled).catch((error) => reportWrong(part, error));
conclude(false);
