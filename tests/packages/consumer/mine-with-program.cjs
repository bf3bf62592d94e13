// Starts the devnode program that the argument names, and mines a block over HTTP.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { createInterface } = require("node:readline");

const node = spawn(process.argv[2], ["--port", "0", "--quiet"], { stdio: ["ignore", "pipe", "inherit"] });

async function rpc(url, method) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [] });
  const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
  return (await response.json()).result;
}

async function mine() {
  for await (const line of createInterface(node.stdout)) {
    const url = /http:\/\/[\d.:]+/.exec(line)?.[0];
    if (!url) continue;
    await rpc(url, "evm_mine");
    assert.equal(await rpc(url, "eth_blockNumber"), "0x1");
    return console.log("mined block 1");
  }
  throw new Error("the program ended before it listened");
}

mine().finally(() => node.kill());
