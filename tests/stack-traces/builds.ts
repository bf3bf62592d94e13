// Compiles the corpus with each compiler and setting. A build is cached outside the checkout, under the hash of its input.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Abi } from "viem";

export interface Build {
  name: string;
  language: "Solidity" | "Vyper";
  version: string;
  /** Built without the optimiser and without `viaIR`. */
  isPlain: boolean;
  /** The text of each source, by its path in the build. */
  sources: Record<string, string>;
  settings: object;
}

export interface CompiledContract {
  abi: Abi;
  evm: { bytecode: { object: string } };
}

interface Output {
  contracts: Record<string, Record<string, CompiledContract>>;
  errors?: { severity: string; formattedMessage?: string; message: string }[];
}

const require = createRequire(import.meta.url);
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "devnode-tests", "stack-traces");
const NEWEST_SOLC: string = require("solc/package.json").version;

const MODES = {
  plain: { optimizer: { enabled: false } },
  optimised: { optimizer: { enabled: true, runs: 200 } },
  viaIR: { optimizer: { enabled: true, runs: 200 }, viaIR: true },
  "viaIR-unoptimised": { optimizer: { enabled: false }, viaIR: true },
};

/** What Hardhat asks of solc by default. */
const SELECTION = { "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode", "evm.methodIdentifiers", "metadata"], "": ["ast"] } };

function solidity(version: string, extraFiles: string[], modes: (keyof typeof MODES)[], settings: object = {}): Build[] {
  const files = ["Calls", "Checks", "Layers", "Libraries", "Locals", ...extraFiles];
  const sources = Object.fromEntries(files.map((file) => [`contracts/${file}.sol`, readFileSync(here(`solidity/${file}.sol`), "utf8")]));
  return modes.map((mode) => ({
    name: `solc-${version}-${mode}`,
    language: "Solidity",
    version,
    isPlain: mode === "plain",
    sources,
    settings: { ...MODES[mode], ...settings, outputSelection: SELECTION },
  }));
}

function vyper(version: string, optimize: "none" | "gas"): Build {
  const read = (file: string): string => {
    const text = readFileSync(here(`vyper/${file}.vy`), "utf8");
    // Vyper 0.3 has neither keyword. Each line keeps its number.
    return version.startsWith("0.3") ? text.replaceAll("extcall ", "").replaceAll("@deploy", "@external") : text;
  };
  return {
    name: `vyper-${version}-${optimize === "none" ? "plain" : "optimised"}`,
    language: "Vyper",
    version,
    isPlain: optimize === "none",
    sources: Object.fromEntries(["Checks", "Child"].map((file) => [`contracts/${file}.vy`, read(file)])),
    settings: { optimize, outputSelection: { "*": ["*"] } },
  };
}

export const SOLIDITY_BUILDS: Build[] = [
  ...solidity("0.5.17", ["OldProxy"], ["plain", "optimised"]),
  ...solidity("0.7.6", ["Proxy"], ["plain", "optimised"]),
  ...solidity("0.8.13", ["Proxy", "Errors", "Market"], ["plain", "optimised", "viaIR"]),
  ...solidity(NEWEST_SOLC, ["Proxy", "Errors", "Market", "Newest"], ["plain", "optimised", "viaIR", "viaIR-unoptimised"], { evmVersion: "cancun" }),
];

export const VYPER_BUILDS: Build[] = ["0.3.10", "0.4.3"].flatMap((version) => [vyper(version, "none"), vyper(version, "gas")]);

function compile({ language, version }: Build, input: string): string {
  if (language === "Solidity") return require(version === NEWEST_SOLC ? "solc" : `solc-${version}`).compile(input);
  const programs = execFileSync(here("../../scripts/python-env"), [here(`vyper/requirements-${version}.txt`)], { encoding: "utf8" });
  return execFileSync(join(programs.trim(), "vyper"), ["--standard-json"], { input, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The path of the build's `{ input, output }`, in the form of Hardhat's build info. It compiles at the first use. */
export function buildFile(build: Build): string {
  const sources = Object.fromEntries(Object.entries(build.sources).map(([path, content]) => [path, { content }]));
  const input = { language: build.language, sources, settings: build.settings };
  const text = JSON.stringify(input);
  const file = join(CACHE, `${build.name}-${createHash("sha256").update(text).digest("hex").slice(0, 12)}.json`);
  if (existsSync(file)) return file;

  const output: Output = JSON.parse(compile(build, text));
  const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(`${build.name}:\n${errors.map((error) => error.formattedMessage ?? error.message).join("\n")}`);
  mkdirSync(CACHE, { recursive: true });
  const partial = `${file}.${process.pid}`;
  writeFileSync(partial, JSON.stringify({ solcVersion: build.version, input, output }));
  renameSync(partial, file);
  return file;
}

/** The build's contracts by name. */
export function contractsOf(build: Build): Record<string, CompiledContract> {
  const { output }: { output: Output } = JSON.parse(readFileSync(buildFile(build), "utf8"));
  return Object.assign({}, ...Object.values(output.contracts));
}
