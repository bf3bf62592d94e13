// The programs that these tests run are in ./consumer. None calls process.exit, and none disconnects its provider.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { installedIn, readFromCheckout } from "./checkout.ts";
import { run } from "./command.ts";
import type { Installed } from "./installed.ts";
import { assertDeploysAndCalls } from "./program.ts";

export function testTarball({ consumer: cwd }: Installed): void {
  test("Truffle migrates and tests with `provider` in its config", async () => {
    const truffle = installedIn("tests/truffle", "truffle/build/cli.bundled.js");
    const printed = await run([process.execPath, truffle, "test"], { cwd: join(cwd, "truffle") });
    assert.match(printed, /^# pass 1\n# fail 0$/m);
  });

  test("its declarations pass tsc, for ESM and CommonJS", async () => {
    const tsc = installedIn("tests", "typescript/bin/tsc");
    assert.equal(await run([process.execPath, tsc, "--project", "types"], { cwd }), "");
  });

  for (const entry of ["require.cjs", "import.mjs"]) {
    for (const client of ["web3", "ethers"]) {
      test(`${client} deploys and calls through the provider of ${entry}`, async () => {
        assert.equal(await run([process.execPath, entry, client], { cwd }), "42\n");
      });
    }
  }

  test("ethers deploys and calls through server()", async () => {
    assert.equal(await run([process.execPath, "server.mjs"], { cwd }), "42\n");
  });

  test("npx devnode deploys and calls, and ends on Ctrl-C", async () => {
    await assertDeploysAndCalls(["npx", "--offline", "--no", "--", "devnode"], cwd);
  });

  test("holds the licence", () => {
    assert.equal(readFileSync(join(cwd, "node_modules/devnode/LICENSE"), "utf8"), readFromCheckout("LICENSE"));
  });
}
