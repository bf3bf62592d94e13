// Runs a build's cases on Hardhat's in-process network, and reads each line from the stack of the error that it throws.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { newFolder } from "../harness/folders.ts";
import { buildFile, type Build } from "./builds.ts";
import { casesOf, type Finding } from "./cases.ts";
import { Deployment, type Rpc } from "./deployment.ts";

const require = createRequire(import.meta.url);

/** Loads Hardhat anew, in a project that looks as if it had just compiled `build`. */
function openProject(build: Build): Rpc {
  const project = newFolder();
  const info = { _format: "hh-sol-build-info-1", id: "corpus", solcLongVersion: build.version };
  mkdirSync(join(project, "artifacts/build-info"), { recursive: true });
  writeFileSync(
    join(project, "artifacts/build-info/corpus.json"),
    JSON.stringify({ ...info, ...JSON.parse(readFileSync(buildFile(build), "utf8")) }),
  );
  process.env.HARDHAT_CONFIG = join(project, "hardhat.config.cjs");
  writeFileSync(process.env.HARDHAT_CONFIG, "module.exports = {};");

  require("hardhat/plugins-testing").resetHardhatContext();
  // Hardhat's command line loads this too. Without it, a stack shows no Solidity frames.
  require("source-map-support/register");
  const { provider } = require("hardhat").network;
  return (method, ...params) => provider.request({ method, params });
}

export async function findingsOfHardhat(build: Build): Promise<Finding[]> {
  const rpc = openProject(build);
  const deployment = new Deployment(build, rpc);
  const findings: Finding[] = [];
  for (const failure of casesOf(build)) {
    const error = await rpc("eth_sendTransaction", await deployment.transaction(failure.action)).catch((thrown: unknown) => thrown);
    if (!(error instanceof Error)) throw new Error(`${build.name}: "${failure.name}" did not fail on Hardhat`);
    // A first frame without a line is passed over, as a reader would.
    findings.push({ ...failure, seen: /\((contracts\/\w+\.sol:\d+)\)/.exec(error.stack ?? "")?.[1] ?? "no line" });
  }
  return findings;
}
