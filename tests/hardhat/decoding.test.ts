import { execFile } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describeShop } from "../harness/shop.ts";

const here = (file: string) => fileURLToPath(new URL(file, import.meta.url));

for (const enabled of [false, true]) {
  describeShop(`a Hardhat build with the optimiser ${enabled ? "on" : "off"}`, {
    sources: "contracts",
    hasLayout: true,
    async build(folder) {
      const settings = { evmVersion: "cancun", optimizer: { enabled }, outputSelection: { "*": { "*": ["storageLayout"] } } };
      const config = `const { solidity } = require(${JSON.stringify(here("project/hardhat.config.cjs"))});
        module.exports = { solidity: { ...solidity, settings: ${JSON.stringify(settings)} } };`;
      writeFileSync(path.join(folder, "hardhat.config.cjs"), config);
      symlinkSync(here("node_modules"), path.join(folder, "node_modules"));
      const env = { PATH: process.env.PATH, HOME: folder, CI: "true", BUILD_FOLDER: folder };
      await promisify(execFile)(process.execPath, [here("node_modules/hardhat/internal/cli/bootstrap.js"), "compile"], { cwd: folder, env });
      return (name) => JSON.parse(readFileSync(path.join(folder, `artifacts/contracts/${name}.sol/${name}.json`), "utf8")).bytecode;
    },
  });
}
