// `script` gives Wine a terminal, for which Wine makes a console. A Ctrl-C that is typed there reaches each of its programs.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { test, type TestContext } from "node:test";
import { freePort } from "../harness/ports.ts";
import { until } from "../harness/until.ts";
import { DEVNODE_EXE, NODE_EXE, kill, newWindowsFolder, start } from "./wine.ts";

const CTRL_C = "\x03";
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[(\d+;)*(1|3[1-6]|9[0-6])m/;

async function startInConsole(t: TestContext, ...command: string[]) {
  const port = String(await freePort());
  const line = ["wine", ...command, "--port", port].map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
  const env = { ...process.env, SHELL: "/bin/sh", TERM: undefined, NO_COLOR: undefined, CI: undefined };
  const terminal = spawn("script", ["--quiet", "--return", "--command", `stty cols 200 rows 100; exec ${line}`, "/dev/null"], { env });
  t.after(() => kill(terminal));
  let screen = "";
  terminal.stdout.setEncoding("utf8").on("data", (text: string) => (screen += text));
  await until(() => screen.includes(`:${port}`) || (terminal.exitCode !== null && assert.fail(screen)));

  return {
    screen: () => screen,
    async mine(): Promise<void> {
      const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "evm_mine", params: [] });
      await (await fetch(`http://127.0.0.1:${port}`, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
    },
    /** Returns the exit status. */
    async pressCtrlC(): Promise<number> {
      terminal.stdin.write(CTRL_C);
      return (await once(terminal, "exit", { signal: AbortSignal.timeout(60_000) }))[0];
    },
  };
}

const COMMANDS = { "devnode.exe": [DEVNODE_EXE], "the npm package's command": [NODE_EXE, String.raw`C:\project\node_modules\devnode\dist\cli.js`] };

for (const [title, command] of Object.entries(COMMANDS)) {
  test(`at Ctrl-C ${title} saves its dump, also over an older one, and exits with 0`, async (t) => {
    const folder = newWindowsFolder();
    const dump = `${folder.windows}\\state.json`;
    for (let session = 0; session < 2; session++) {
      const node = await startInConsole(t, ...command, "--state", dump);
      await node.mine();
      assert.equal(await node.pressCtrlC(), 0, node.screen());
    }
    assert.deepEqual(readdirSync(folder.unix), ["state.json"]);
    assert.equal(await (await start(t, "--load-state", dump)).rpc("eth_blockNumber"), "0x2");
  });
}

test("the banner has colours in a console, and none in a pipe", async (t) => {
  const inConsole = await startInConsole(t, DEVNODE_EXE);
  assert.equal(await inConsole.pressCtrlC(), 0);
  assert.match(inConsole.screen(), COLOUR);

  const piped = await start(t);
  await until(() => piped.output().includes(`:${piped.port}`));
  assert(!piped.output().includes("\x1b"), piped.output());
});
