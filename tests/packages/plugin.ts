import assert from "node:assert/strict";
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT, installedIn } from "./checkout.ts";
import { run } from "./command.ts";
import { PLATFORM_TARBALL, PLUGIN_TARBALL, TARBALL, type Installed } from "./installed.ts";
import { newFolder } from "./scratch.ts";

export function testPlugin({ release }: Installed): void {
  test("a Hardhat script mines a block on devnode", async () => {
    const cwd = newFolder("hardhat");
    cpSync(join(CHECKOUT, "tests/packages/consumer/hardhat"), cwd, { recursive: true });
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true }));
    const tarballs = [PLUGIN_TARBALL, TARBALL, PLATFORM_TARBALL].map((name) => join(release, name));
    await run(["npm", "install", "--save-dev", "--ignore-scripts", "--offline", "--no-audit", ...tarballs], { cwd });
    symlinkSync(installedIn("tests/hardhat", "hardhat"), join(cwd, "node_modules/hardhat"));
    assert.equal(await run([process.execPath, "mine.js"], { cwd }), "0x1 []\n");
  });
}
