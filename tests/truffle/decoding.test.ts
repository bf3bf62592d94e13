import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import { describeShop } from "../harness/shop.ts";

const { resolve } = createRequire(import.meta.url);

for (const enabled of [false, true]) {
  describeShop(`a Truffle build with the optimiser ${enabled ? "on" : "off"}`, {
    sources: "contracts",
    hasLayout: false,
    async build(folder) {
      const solc = { version: resolve("solc-0.8/soljson.js"), settings: { optimizer: { enabled } } };
      writeFileSync(path.join(folder, "truffle-config.js"), `module.exports = ${JSON.stringify({ compilers: { solc } })};`);
      const env = { PATH: process.env.PATH, HOME: folder };
      await promisify(execFile)(process.execPath, [resolve("truffle/build/cli.bundled.js"), "compile"], { cwd: folder, env });
      return (name) => JSON.parse(readFileSync(path.join(folder, `build/contracts/${name}.json`), "utf8")).bytecode;
    },
  });
}
