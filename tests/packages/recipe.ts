import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startNode } from "../harness/node.ts";
import { freePort } from "../harness/ports.ts";
import { readFromCheckout } from "./checkout.ts";
import { start } from "./command.ts";
import type { Installed } from "./installed.ts";
import { BARE_ENVIRONMENT, newFolder } from "./scratch.ts";

const CHAIN_ID = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "eth_chainId", params: [] });
const ASK_CHAIN_ID = `curl -fsS -H 'content-type: application/json' -d '${CHAIN_ID}' "$RPC_URL"`;

export function testRecipe({ unpacked, consumer }: Installed): void {
  for (const [source, bin] of [["archive", unpacked], ["tarball", join(consumer, "node_modules/.bin")]]) {
    test(`runs a command beside the ${source}'s node, and then stops the node`, async () => {
      const port = await freePort();
      const { status, stdout, stderr } = await withDevnode(bin, port, ASK_CHAIN_ID, { DEVNODE_CHAIN_ID: "255" });
      assert.equal(status, 0, stderr);
      assert.equal(JSON.parse(stdout).result, "0xff");
      await assertClosed(port);
    });
  }

  test("exits with a failing command's status, and stops the node", async () => {
    const port = await freePort();
    assert.equal((await withDevnode(unpacked, port, "exit 7")).status, 7);
    await assertClosed(port);
  });

  test("fails with the node's error when the node does not start", async () => {
    const env = { DEVNODE_HARDFORK: "atlantis" };
    const { status, stdout, stderr } = await withDevnode(unpacked, await freePort(), "echo ran", env);
    assert.deepEqual({ status, stdout }, { status: 1, stdout: "" });
    assert.match(stderr, /devnode did not start\n.*atlantis/s);
  });

  test("ends the command when the node dies under it", async () => {
    const bin = newFolder("bin");
    const noting = `#!/bin/sh\necho $$ >pid\nexec '${join(unpacked, "devnode")}' "$@"\n`;
    writeFileSync(join(bin, "devnode"), noting, { mode: 0o755 });
    const { status, stderr } = await withDevnode(bin, await freePort(), 'kill -KILL "$(cat pid)"; exec sleep 600');
    assert.equal(status, 1);
    assert.match(stderr, /devnode died/);
  });

  test("refuses a port on which another node answers", async (t) => {
    const other = await startNode(join(unpacked, "devnode"), []);
    t.after(other.stop);
    const { status, stdout, stderr } = await withDevnode(unpacked, other.port, "echo ran");
    assert.deepEqual({ status, stdout }, { status: 1, stdout: "" });
    assert.match(stderr, /is in use/);
  });
}

function withDevnode(bin: string, port: number, command: string, options: NodeJS.ProcessEnv = {}) {
  const recipe = /^```bash\n(.*?)^```$/ms.exec(readFromCheckout("docs/ci.md"));
  assert(recipe, "docs/ci.md has no bash block");
  const cwd = newFolder("job");
  writeFileSync(join(cwd, "with-devnode"), recipe[1], { mode: 0o755 });
  const PATH = `${bin}:${BARE_ENVIRONMENT.PATH}`;
  const env = { ...BARE_ENVIRONMENT, ...options, PATH, DEVNODE_SERVER_PORT: String(port) };
  // Shorter than the recipe's own deadline, so that waiting for that is a failure.
  return start(["./with-devnode", "sh", "-c", command], { cwd, env, seconds: 30 }).outcome;
}

function assertClosed(port: number): Promise<void> {
  const isRefused = (error: Error) => (error.cause as NodeJS.ErrnoException).code === "ECONNREFUSED";
  return assert.rejects(fetch(`http://127.0.0.1:${port}/health`), isRefused);
}
