// Stand-ins for Sourcify and Etherscan, as far as a fork asks them. They follow Sourcify's OpenAPI file for version 2, and
// Etherscan's pages on `getsourcecode` and on common errors.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { SOLC_VERSION, type Input, type Output } from "./compiler.ts";
import { CHAIN_ID } from "./vault.ts";

export const KEY = "KEYTHATMUSTSTAYSECRET";

export interface Listing {
  path: string;
  name: string;
  input: Input;
  output: Output;
  /** Fields of Etherscan's answer that replace the usual ones. */
  etherscan?: Record<string, string>;
}

export interface Answer {
  status: number;
  body: unknown;
}

export abstract class Service {
  /** The verified contracts, by their addresses in lower case. */
  readonly listings = new Map<string, Listing>();
  readonly requests: URL[] = [];
  isRateLimited = false;
  /** Answers in place of the service. */
  fault?: (request: URL) => Answer;
  protected origin = "";

  private readonly server: Server = createServer((request, response) => {
    const url = new URL(request.url ?? "", this.origin);
    this.requests.push(url);
    const { status, body } = this.fault?.(url) ?? this.answer(url);
    response.writeHead(status, { "content-type": "application/json" }).end(typeof body === "string" ? body : JSON.stringify(body));
  });

  /** The flags that make a fork ask this stand-in. */
  abstract get flags(): string[];

  protected abstract answer(url: URL): Answer;

  async start(): Promise<this> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  stop(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  timesAskedFor(address: string): number {
    return this.requests.filter(({ href }) => href.toLowerCase().includes(address)).length;
  }
}

export class Sourcify extends Service {
  get flags(): string[] {
    return ["--fork.sources", "sourcify", "--fork.sourcifyUrl", `${this.origin}/server`];
  }

  protected answer({ pathname, searchParams }: URL): Answer {
    const error = (status: number, customCode: string, message: string): Answer => ({ status, body: { customCode, message, errorId: randomUUID() } });
    if (this.isRateLimited) return error(429, "too_many_requests", "You are sending too many requests");
    const [, chainId, address] = /^\/server\/v2\/contract\/(\d+)\/(0x[\da-fA-F]{40})$/.exec(pathname) ?? [];
    if (!address) return error(400, "invalid_parameter", `No route for ${pathname}`);
    if (chainId !== String(CHAIN_ID)) return error(400, "unsupported_chain", `The chain with chainId ${chainId} is not supported`);

    const listing = this.listings.get(address.toLowerCase());
    const match = listing ? "exact_match" : null;
    const summary = { match, creationMatch: match, runtimeMatch: match, chainId, address };
    if (!listing) return { status: 404, body: summary };

    const { path, name, input, output } = listing;
    const compilation = { language: "Solidity", compiler: "solc", compilerVersion: SOLC_VERSION, compilerSettings: input.settings };
    const fields: Record<string, object> = {
      stdJsonInput: input,
      // Sourcify keeps the output of the verified contract alone.
      stdJsonOutput: { sources: output.sources, contracts: { [path]: { [name]: output.contracts[path][name] } } },
      compilation: { ...compilation, name, fullyQualifiedName: `${path}:${name}` },
    };
    const asked = searchParams.get("fields")?.split(",") ?? [];
    return { status: 200, body: { ...summary, ...Object.fromEntries(asked.map((field) => [field, fields[field]])) } };
  }
}

const UNVERIFIED = {
  SourceCode: "",
  ABI: "Contract source code not verified",
  ContractName: "",
  CompilerVersion: "",
  OptimizationUsed: "",
  Runs: "",
  ConstructorArguments: "",
  EVMVersion: "Default",
  Library: "",
  LicenseType: "Unknown",
  Proxy: "0",
  Implementation: "",
  SwarmSource: "",
};

export class Etherscan extends Service {
  /** What the node is given. With none, it must find one in its environment. */
  key: string | undefined = KEY;

  get flags(): string[] {
    return ["--fork.sources", "etherscan", "--fork.etherscanUrl", `${this.origin}/v2/api`, ...(this.key ? ["--fork.etherscanKey", this.key] : [])];
  }

  protected answer({ pathname, searchParams: query }: URL): Answer {
    // Etherscan's errors have the status 200 too.
    const error = (result: string): Answer => ({ status: 200, body: { status: "0", message: "NOTOK", result } });
    if (pathname !== "/v2/api") return { status: 404, body: "Not Found" };
    if (query.get("chainid") !== String(CHAIN_ID)) return error("Missing or unsupported chainid parameter (required for v2 api)");
    if (query.get("apikey") !== KEY) return error("Invalid API Key");
    if (this.isRateLimited) return error("Max rate limit reached, please use API Key for higher rate limit");
    if (query.get("module") !== "contract" || query.get("action") !== "getsourcecode") return error("Error! Missing Or invalid Action name");

    const listing = this.listings.get(query.get("address")?.toLowerCase() ?? "");
    const verified = listing && {
      // A standard input comes inside a second pair of braces.
      SourceCode: `{${JSON.stringify(listing.input)}}`,
      ABI: JSON.stringify(listing.output.contracts[listing.path][listing.name].abi),
      ContractName: listing.name,
      CompilerVersion: `v${SOLC_VERSION}`,
      OptimizationUsed: "1",
      Runs: "500",
      EVMVersion: "cancun",
      ...listing.etherscan,
    };
    return { status: 200, body: { status: "1", message: "OK", result: [{ ...UNVERIFIED, ...verified }] } };
  }
}
