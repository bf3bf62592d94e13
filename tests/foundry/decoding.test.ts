import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describeShop } from "../harness/shop.ts";
import { run } from "./tools.ts";

for (const settings of ["optimizer = false", "optimizer = true"]) {
  describeShop(`a Foundry build with ${settings}`, {
    sources: "src",
    hasLayout: true,
    async build(folder) {
      writeFileSync(path.join(folder, "foundry.toml"), `[profile.default]\noffline = true\nextra_output = ["storageLayout"]\n${settings}`);
      await run("forge", ["build", "--root", folder]);
      return (name) => JSON.parse(readFileSync(path.join(folder, `out/${name}.sol/${name}.json`), "utf8")).bytecode.object;
    },
  });
}
