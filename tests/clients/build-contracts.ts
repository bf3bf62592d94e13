// Compiles each fixtures/contracts/<Name>.sol to <Name>.json beside it.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import solc from "solc";

// Not imported from the harness, which cannot load until the builds exist.
const folder = new URL("../../fixtures/contracts/", import.meta.url);
const files = readdirSync(folder).filter((file) => file.endsWith(".sol"));

const input = {
  language: "Solidity",
  sources: Object.fromEntries(files.map((file) => [file, { content: readFileSync(new URL(file, folder), "utf8") }])),
  settings: {
    // No PUSH0, so that the builds run on older hardforks too.
    evmVersion: "london",
    optimizer: { enabled: true },
    // An edit to a comment then leaves the bytecode as it was.
    metadata: { bytecodeHash: "none" },
    outputSelection: { "*": { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] } },
  },
};
const output = JSON.parse(solc.compile(JSON.stringify(input)));

for (const { severity, formattedMessage } of output.errors ?? []) {
  if (severity === "error") throw new Error(formattedMessage);
}
for (const file of files) {
  const name = file.replace(/\.sol$/, "");
  const { abi, evm } = output.contracts[file][name];
  const build = { abi, bytecode: `0x${evm.bytecode.object}`, deployedBytecode: `0x${evm.deployedBytecode.object}` };
  writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(build, null, 2)}\n`);
}
