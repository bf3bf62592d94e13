// The node embeds crates/evm/predeploys/NAME.hex. `UPDATE=1 npm test` rebuilds those files from the Solidity beside them.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { it } from "node:test";
import solc from "solc";

const FOLDER = new URL("../../crates/evm/predeploys/", import.meta.url);
const read = (file: string) => readFileSync(new URL(file, FOLDER), "utf8");

const files = readdirSync(FOLDER).filter((file) => file.endsWith(".sol"));
const input = {
  language: "Solidity",
  sources: Object.fromEntries(files.map((file) => [file, { content: read(file) }])),
  settings: {
    // Bedrock's EVM, so that the same code runs under every hardfork.
    evmVersion: "paris",
    optimizer: { enabled: true },
    metadata: { appendCBOR: false, bytecodeHash: "none" },
    outputSelection: { "*": { "*": ["evm.deployedBytecode.object"] } },
  },
};
const { contracts, errors = [] } = JSON.parse(solc.compile(JSON.stringify(input)));
for (const { severity, formattedMessage } of errors) {
  if (severity === "error") throw new Error(formattedMessage);
}

for (const name of ["FeeVault", "GasPriceOracle", "L1Block", "L2ToL1MessagePasser", "WETH"]) {
  it(`${name}.hex is the build of ${name}.sol`, () => {
    const built: string = contracts[`${name}.sol`][name].evm.deployedBytecode.object;
    if (process.env.UPDATE) writeFileSync(new URL(`${name}.hex`, FOLDER), built);
    assert.ok(read(`${name}.hex`) === built, `${name}.hex is stale: run UPDATE=1 tests/run chains`);
  });
}
