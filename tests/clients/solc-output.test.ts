import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import solc from "solc";
import { describeShop } from "../harness/shop.ts";

const optimizer = { enabled: true };

/** Each way to build and to save it: the settings, and the files under `artifacts/`. */
const BUILDS: [string, object, (input: object, output: object) => Record<string, object>][] = [
  ["solc's standard output", {}, (_, output) => ({ "solc.json": output })],
  ["a build saved as Hardhat 3 does", { optimizer }, (input, output) => ({ "b.json": { input }, "b.output.json": { output } })],
  ["a build with viaIR", { viaIR: true, optimizer }, (input, output) => ({ "b.json": { input, output } })],
];

for (const [title, settings, files] of BUILDS) {
  describeShop(title, {
    sources: "src",
    hasLayout: true,
    isRough: "viaIR" in settings,
    async build(folder) {
      const source = (name: string) => [`src/${name}.sol`, { content: readFileSync(path.join(folder, `src/${name}.sol`), "utf8") }];
      const outputSelection = { "*": { "*": ["abi", "storageLayout", "evm.bytecode", "evm.deployedBytecode"] } };
      const sources = Object.fromEntries(["Shop", "Stock"].map(source));
      const input = { language: "Solidity", sources, settings: { ...settings, outputSelection } };
      const output = JSON.parse(solc.compile(JSON.stringify(input)));
      mkdirSync(path.join(folder, "artifacts"));
      for (const [name, json] of Object.entries(files(input, output))) writeFileSync(path.join(folder, "artifacts", name), JSON.stringify(json));
      return (name) => `0x${output.contracts[`src/${name}.sol`][name].evm.bytecode.object}`;
    },
  });
}
