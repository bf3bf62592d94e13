// Prints the build of Shelf.sol. It is committed, so that no benchmark has a compiler in its memory.
import { readFileSync } from "node:fs";
import solc from "solc";

interface Output {
  errors?: { formattedMessage: string }[];
  contracts: { "Shelf.sol": { Shelf: { evm: { bytecode: { object: string }; methodIdentifiers: object } } } };
}

const input = {
  language: "Solidity",
  sources: { "Shelf.sol": { content: readFileSync(new URL("Shelf.sol", import.meta.url), "utf8") } },
  settings: {
    evmVersion: "london",
    optimizer: { enabled: true },
    metadata: { bytecodeHash: "none" },
    outputSelection: { "*": { "*": ["evm.bytecode.object", "evm.methodIdentifiers"] } },
  },
};
const { errors, contracts } = JSON.parse((solc.compile as (input: string) => string)(JSON.stringify(input))) as Output;
if (errors) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
const { bytecode, methodIdentifiers } = contracts["Shelf.sol"].Shelf.evm;
console.log(JSON.stringify({ selectors: methodIdentifiers, bytecode: `0x${bytecode.object}` }, null, 2));
