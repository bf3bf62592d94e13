const assert = require("node:assert/strict");
const provider = require("devnode").provider({ logging: { quiet: true } });

async function mine() {
  const [from, to] = await provider.send("eth_accounts", []);
  await provider.send("eth_sendTransaction", [{ from, to, value: "0x1" }]);
  assert.equal(await provider.send("eth_blockNumber", []), "0x1");
  console.log("mined block 1");
}

mine();
