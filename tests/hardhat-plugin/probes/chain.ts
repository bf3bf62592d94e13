// What the probes do with a provider. It uses plain requests, so that it is the same on Hardhat 2 and 3.
import type { EventEmitter } from "node:events";
import { Interface, toQuantity, type InterfaceAbi } from "ethers";

export const STRANGER = "0x000000000000000000000000000000000000beef";
export const SECOND_ACCOUNT = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Json = any;

export interface Probe {
  name: string;
  /** The one major version of Hardhat that has the option or the behaviour. */
  only?: 2 | 3;
  config?: object;
  probe(chain: Chain, config: object): Promise<unknown>;
}

export interface Provider extends EventEmitter {
  request(request: { method: string; params?: unknown }): Promise<Json>;
  send(method: string): Promise<Json>;
  sendAsync(request: object, callback: (error: unknown, response: Json) => void): void;
}

export interface Artifact {
  abi: InterfaceAbi;
  bytecode: string;
}

/** Makes the request for one of a shop's functions. */
export type Shop = (name: string, ...args: unknown[]) => { to: string; data: string };

export class Chain {
  readonly provider: Provider;
  readonly bytecode: string;
  readonly abi: Interface;

  constructor(provider: Provider, artifact: Artifact) {
    this.provider = provider;
    this.bytecode = artifact.bytecode;
    this.abi = new Interface(artifact.abi);
  }

  rpc(method: string, ...params: unknown[]): Promise<Json> {
    return this.provider.request({ method, params });
  }

  block(tag = "latest"): Promise<Json> {
    return this.rpc("eth_getBlockByNumber", tag, false);
  }

  send(fields: object): Promise<string> {
    return this.rpc("eth_sendTransaction", { to: STRANGER, ...fields });
  }

  async receipt(sent: Promise<string>): Promise<Json> {
    return this.rpc("eth_getTransactionReceipt", await sent);
  }

  creation(opening: number | bigint): string {
    return this.bytecode + this.abi.encodeDeploy([opening]).slice(2);
  }

  /** Deploys a shop. */
  async shop(): Promise<Shop> {
    const { contractAddress: to } = await this.receipt(this.rpc("eth_sendTransaction", { data: this.creation(0) }));
    return (name, ...args) => ({ to, data: this.abi.encodeFunctionData(name, args) });
  }

  /** Runs init code in a call, and returns what it returns. */
  run(data: string): Promise<string> {
    return this.rpc("eth_call", { data });
  }

  /** The lines that reach `console.log` while `work` runs. */
  async printed(work: () => Promise<unknown>): Promise<string[]> {
    const lines: string[] = [];
    const { log } = console;
    console.log = (text: string) => lines.push(...text.split("\n"));
    try {
      await work();
    } finally {
      console.log = log;
    }
    return lines;
  }
}

/** "ok", or the message with which the promise rejects. */
export const outcome = (promise: Promise<unknown>): Promise<string> => promise.then(() => "ok", (error) => error.message);

export const hex = toQuantity;
