#!/usr/bin/env node
// npm's compiler behind the two commands that forge gives a solc executable.
import { text } from "node:stream/consumers";
import solc from "solc";

if (process.argv.includes("--version")) {
  console.log(`solc, the solidity compiler commandline interface\nVersion: ${solc.version()}`);
} else if (process.argv.includes("--standard-json")) {
  console.log(solc.compile(await text(process.stdin)));
} else {
  console.error("usage: solc --version | --standard-json");
  process.exitCode = 2;
}
