// Compiles Uniswap V2 from its npm packages, with the compilers and settings of its release, into a project folder like Hardhat's.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { newFolder } from "../harness/folders.ts";

interface Output {
  errors?: { severity: string; formattedMessage: string }[];
  contracts: Record<string, Record<string, { evm: { bytecode: { object: string } } }>>;
}

const PACKAGES = fileURLToPath(new URL("node_modules", import.meta.url));
export const PROJECT = newFolder();
export const ARTIFACTS = join(PROJECT, "artifacts");

export const PAIR = "contracts/UniswapV2Pair.sol";
export const ROUTER = "periphery/UniswapV2Router02.sol";
export const LIBRARY = "periphery/libraries/UniswapV2Library.sol";

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The core keeps the paths of its release. They are part of the pair's code, whose hash the router holds. */
function fileOf(path: string): string {
  return join(PACKAGES, path.replace(/^contracts/, "@uniswap/v2-core/contracts").replace(/^periphery/, "@uniswap/v2-periphery/contracts"));
}

function withImports(paths: string[]): Record<string, { content: string }> {
  const wanted = new Set(paths);
  const sources: Record<string, { content: string }> = {};
  for (const path of wanted) {
    const content = readFileSync(fileOf(path), "utf8");
    sources[path] = { content };
    for (const [, name] of content.matchAll(/^import ['"](.+)['"]/gm)) wanted.add(name.startsWith(".") ? posix.join(posix.dirname(path), name) : name);
  }
  return sources;
}

/** Each test file is a process of its own, and the optimiser takes seconds, so the output is kept on disk. */
function compileOnce(compiler: string, input: string): string {
  const cached = join(PACKAGES, ".cache", `${compiler}-${createHash("sha256").update(input).digest("hex")}.json`);
  if (!existsSync(cached)) {
    const solc = createRequire(import.meta.url)(compiler) as { compile(input: string): string };
    write(`${cached}.${process.pid}`, solc.compile(input));
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return readFileSync(cached, "utf8");
}

/** Gives the init code of each file's contract. */
function build(compiler: string, paths: string[]): string[] {
  const sources = withImports(paths);
  const outputSelection = { "*": { "*": ["abi", "storageLayout", "evm.bytecode", "evm.deployedBytecode"], "": ["ast"] } };
  const input = { language: "Solidity", sources, settings: { optimizer: { enabled: true, runs: 999_999 }, evmVersion: "istanbul", outputSelection } };
  const output = JSON.parse(compileOnce(compiler, JSON.stringify(input))) as Output;
  for (const { severity, formattedMessage } of output.errors ?? []) {
    if (severity === "error") throw new Error(formattedMessage);
  }
  for (const [path, { content }] of Object.entries(sources)) write(join(PROJECT, path), content);
  write(join(ARTIFACTS, "build-info", `${compiler}.json`), JSON.stringify({ input, output }));
  return paths.map((path) => `0x${output.contracts[path][posix.basename(path, ".sol")].evm.bytecode.object}`);
}

const [factory, token] = build("solc-0.5", ["contracts/UniswapV2Factory.sol", "contracts/test/ERC20.sol"]);
const [router, deflatingToken] = build("solc-0.6", [ROUTER, "periphery/test/DeflatingERC20.sol"]);
export const INIT_CODE = { factory, token, router, deflatingToken };

/** The number of the first line that holds `text`. */
export function lineOf(path: string, text: string): number {
  const index = readFileSync(fileOf(path), "utf8").split("\n").findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${path} does not have ${text}`);
  return index + 1;
}
