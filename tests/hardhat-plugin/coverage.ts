import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Project, Variables } from "./project.ts";

/** The lines of Shop.sol with `require(block.timestamp >= opensAt…`, with `console.log("%s costs…`, and with `revert()`. */
const [BUY, ANNOUNCE, REFUSE] = [45, 63, 79];

/** Runs a command with coverage on, over the file of an earlier run. It returns the output, and the hits of three lines. */
export async function runCovered(project: Project, line: string, variables: Variables = {}) {
  const file = join(project.folder, "lcov.info");
  writeFileSync(file, `SF:contracts/Shop.sol\nDA:${REFUSE},99\nend_of_record\n`);
  const output = await project.run(line, { ...variables, HARDHAT_DEVNODE_COVERAGE: "lcov.info" });
  return { output, hits: readHits(file) };
}

export function readHits(file: string): { buy: number; announce: number; refuse: number } {
  const lcov = readFileSync(file, "utf8");
  assert.deepEqual(lcov.match(/^SF:.*/gm)?.map((line) => line.split("/").at(-1)), ["Shop.sol"]);
  const [buy, announce, refuse] = [BUY, ANNOUNCE, REFUSE].map((line) => Number(new RegExp(`^DA:${line},(\\d+)`, "m").exec(lcov)?.[1]));
  return { buy, announce, refuse };
}
