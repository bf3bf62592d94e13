import assert from "node:assert/strict";
import { test } from "node:test";
import { DEVNODE_EXE, kill, run, runInNode, start } from "./wine.ts";

const pipe = (name: string) => `\\\\.\\pipe\\${name}`;
/** What programs/pipe-clients.mts prints for a new chain. */
const SEEN = { heads: ["0x1", "0x1", "0x1"], echoed: 300_000, later: "0x1" };

for (const [title, flags, path] of [
  ["the default pipe", ["--ipc"], pipe("devnode.ipc")],
  ["a pipe that is given by its name", ["--ipc", "named.ipc"], pipe("named.ipc")],
  ["a pipe that is named after a file", ["--ipc", "C:\\chain\\node.ipc"], pipe("C:\\chain\\node.ipc")],
  ["a pipe that is given by its path", ["--ipc", pipe("whole")], pipe("whole")],
] as const) {
  test(`${title} serves clients at once and in turn, with subscriptions and long messages`, async (t) => {
    await start(t, ...flags);
    assert.deepEqual(await runInNode("pipe-clients.mts", path), SEEN);
  });
}

test("a second node is refused a pipe in use, and gets it after a kill", async (t) => {
  const first = await start(t, "--ipc", "shared");
  const { status, printed } = await run(DEVNODE_EXE, "--port", "0", "--ipc", "shared");
  assert.equal(status, 1, printed);
  assert(printed.includes(pipe("shared")), printed);

  await kill(first.process);
  await start(t, "--ipc", "shared");
  assert.deepEqual(await runInNode("pipe-clients.mts", pipe("shared")), SEEN);
});
