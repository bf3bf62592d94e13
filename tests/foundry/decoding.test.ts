import { readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describeShop } from "../harness/shop.ts";
import { run } from "./tools.ts";

for (const settings of ["optimizer = false", "optimizer = true"]) {
  describeShop(`a Foundry build with ${settings}`, {
    sources: "src",
    hasLayout: true,
    async build(folder, look) {
      writeFileSync(path.join(folder, "foundry.toml"), `[profile.default]\noffline = true\nextra_output = ["storageLayout"]\n${settings}`);
      await run("forge", ["build", "--root", folder]);
      // The node may look when only part of a build is written.
      const [info, aside] = ["out/build-info", "aside"].map((name) => path.join(folder, name));
      renameSync(info, aside);
      await look();
      renameSync(aside, info);
      return (name) => JSON.parse(readFileSync(path.join(folder, `out/${name}.sol/${name}.json`), "utf8")).bytecode.object;
    },
  });
}
