import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run } from "./command.ts";
import type { Installed } from "./installed.ts";
import { assertDeploysAndCalls } from "./program.ts";

export function testArchive({ unpacked }: Installed): void {
  test("holds the program, the licence, the README and completions", () => {
    assert.deepEqual(readdirSync(unpacked).sort(), ["LICENSE", "README.md", "completions", "devnode"]);
    assert.deepEqual(readdirSync(join(unpacked, "completions")).sort(), ["_devnode", "devnode.bash", "devnode.fish"]);
  });

  test("its program deploys and calls a contract, and exits on Ctrl-C", async () => {
    const { status } = await assertDeploysAndCalls([join(unpacked, "devnode")], unpacked);
    assert.equal(status, 0);
  });

  test("its completions load in bash", async () => {
    const script = "source completions/devnode.bash && complete -p devnode";
    assert.match(await run(["bash", "-c", script], { cwd: unpacked }), /-F _devnode devnode$/m);
  });
}
