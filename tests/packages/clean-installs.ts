import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKOUT } from "./checkout.ts";
import { run, start } from "./command.ts";
import type { Installed } from "./installed.ts";
import { newFolder } from "./scratch.ts";

// The whole environment, because pip needs its settings to download web3.py and pytest.
const SETTING = { cwd: CHECKOUT, env: process.env, seconds: 900 };

export function testCleanInstalls({ release }: Installed): void {
  test("the wheel's program mines a block, and its fixtures do under pytest-xdist", async () => {
    assert.match(await run(["scripts/check-release", release, "wheel"], SETTING), /^mined block 1$.*^9 passed/ms);
  });

  for (const kind of ["archive", "npm"]) {
    test(`the ${kind} install mines a block`, async () => {
      assert.match(await run(["scripts/check-release", release, kind], SETTING), /^mined block 1$/m);
    });
  }

  test("fails for a folder that lacks the files", async () => {
    const { status, stdout } = await start(["scripts/check-release", newFolder("empty")], SETTING).outcome;
    assert.notEqual(status, 0);
    assert.equal(stdout, "=== archive\n");
  });
}
