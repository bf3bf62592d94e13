// forge, and hardhat-verify 2 and 3, each in a temporary project. A client that tries to leave loopback fails its test.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { newFolder } from "../harness/folders.ts";
import { foundryProgram } from "../harness/foundry.ts";
import { SOLC_VERSION, SOLJSON, installInSvm } from "./compiler.ts";
import { CHAIN_ID, LIMIT, word, type Deployed, type InitCode } from "./vault.ts";

export interface Submission extends Deployed {
  api: "etherscan" | "sourcify";
  /** The node that is asked to verify. */
  apiUrl: string;
  /** The node whose code the client reads. */
  rpcUrl: string;
}

export interface Outcome {
  succeeded: boolean;
  output: string;
}

export interface Client {
  build(): Promise<InitCode>;
  verify(submission: Submission): Promise<Outcome>;
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function newProject(): string {
  const folder = newFolder();
  cpSync(here("contracts"), join(folder, "contracts"), { recursive: true });
  return folder;
}

async function run(program: string, args: string[], cwd: string, variables: Record<string, string>): Promise<Outcome> {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, HOME: cwd, NO_COLOR: "1", ...variables }, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (output += chunk.toString()));
  const [code] = await once(child, "close");
  return { succeeded: code === 0, output };
}

export class Forge implements Client {
  private readonly folder = newProject();

  constructor() {
    writeFileSync(join(this.folder, "foundry.toml"), '[profile.default]\nsrc = "contracts"\noffline = true\nevm_version = "cancun"\noptimizer = true\n');
    // To verify, forge takes the compiler from svm's folder, whatever its config says.
    installInSvm(this.folder);
  }

  async build(): Promise<InitCode> {
    const { succeeded, output } = await this.forge("build");
    assert.ok(succeeded, output);
    const read = (name: string): string => JSON.parse(readFileSync(join(this.folder, `out/${name}.sol/${name}.json`), "utf8")).bytecode.object;
    return { vault: read("Vault"), limits: read("Limits") };
  }

  verify({ api, apiUrl, rpcUrl, vault, limits }: Submission, ...flags: string[]): Promise<Outcome> {
    // "custom" speaks Etherscan's API. "etherscan" does not start on a chain that Etherscan lacks.
    const verifier =
      api === "etherscan"
        ? ["--verifier", "custom", "--verifier-url", `${apiUrl}/api`, "--constructor-args", word(LIMIT)]
        : ["--verifier", "sourcify", "--verifier-url", `${apiUrl}/sourcify/`];
    const linking = ["--libraries", `contracts/Limits.sol:Limits:${limits}`];
    // forge looks up the compiler's commit on the web, unless it gets both of these.
    const compiler = ["--compiler-version", SOLC_VERSION, "--compilation-profile", "default"];
    const target = [vault, "contracts/Vault.sol:Vault", "--rpc-url", rpcUrl];
    return this.forge("verify-contract", ...target, ...verifier, ...linking, ...compiler, "--watch", ...flags);
  }

  /** Any request that is not for loopback goes to a proxy, which only notes it. */
  private async forge(...args: string[]): Promise<Outcome> {
    const strays: string[] = [];
    const proxy = createServer((socket) =>
      socket.once("data", (request) => {
        strays.push(request.toString().split("\r\n")[0]);
        socket.destroy();
      }),
    );
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const variables = {
      ALL_PROXY: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
      NO_PROXY: "127.0.0.1",
    };
    const outcome = await run(foundryProgram(import.meta.url, "forge"), args, this.folder, variables).finally(() => proxy.close());
    assert.deepEqual(strays, [], "forge left loopback");
    return outcome;
  }
}

export class Hardhat implements Client {
  private readonly folder = newProject();

  constructor(private readonly major: 2 | 3) {
    const config = major === 2 ? "hardhat.config.cjs" : "hardhat.config.js";
    cpSync(here(`hardhat${major}/${config}`), join(this.folder, config));
    writeFileSync(join(this.folder, "package.json"), JSON.stringify({ name: "vault", type: major === 2 ? "commonjs" : "module" }));
    symlinkSync(here(major === 2 ? "node_modules" : "hardhat3/node_modules"), join(this.folder, "node_modules"));
  }

  async build(): Promise<InitCode> {
    // Compiling asks no node, but the config needs URLs.
    const unused = "http://127.0.0.1:0";
    const args = this.major === 2 ? ["compile"] : ["build", "--build-profile", "production"];
    const { succeeded, output } = await this.hardhat(args, { API_URL: unused, RPC_URL: unused });
    assert.ok(succeeded, output);
    const read = (name: string): string => JSON.parse(readFileSync(join(this.folder, `artifacts/contracts/${name}.sol/${name}.json`), "utf8")).bytecode;
    return { vault: read("Vault"), limits: read("Limits") };
  }

  verify({ api, apiUrl, rpcUrl, vault }: Submission): Promise<Outcome> {
    const task = this.major === 2 ? ["verify"] : ["verify", api];
    return this.hardhat([...task, "--network", "devnode", vault, String(LIMIT)], { API: api, API_URL: apiUrl, RPC_URL: rpcUrl });
  }

  private async hardhat(args: string[], variables: Record<string, string>): Promise<Outcome> {
    // Under CI, Hardhat asks nothing and reports nothing.
    const fixed = { CI: "true", NODE_OPTIONS: `--require "${here("loopback-only.cjs")}"`, CHAIN_ID: String(CHAIN_ID), SOLC_VERSION, SOLJSON };
    const outcome = await run(process.execPath, ["node_modules/.bin/hardhat", ...args], this.folder, { ...fixed, ...variables });
    assert.doesNotMatch(outcome.output, /left loopback/);
    return outcome;
  }
}
