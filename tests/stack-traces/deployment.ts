// A build's contracts on one node, deployed when they are first needed.
import { encodeDeployData, encodeFunctionData, toHex, type Hex } from "viem";
import { contractsOf, type Build, type CompiledContract } from "./builds.ts";
import type { Action } from "./cases.ts";

export type Rpc = <T>(method: string, ...params: unknown[]) => Promise<T>;

export interface Receipt {
  status: Hex;
  contractAddress: Hex;
}

export class Deployment {
  private readonly contracts: Record<string, CompiledContract>;
  private readonly addresses = new Map<string, Hex>();

  constructor(
    build: Build,
    private readonly rpc: Rpc,
  ) {
    this.contracts = contractsOf(build);
  }

  /** The parameter of `eth_sendTransaction` for an action. */
  async transaction({ contract, call, args = [], data, through, value = 0, gas = 3_000_000 }: Action): Promise<object> {
    const [from] = await this.rpc<Hex[]>("eth_accounts");
    const fields = { from, value: toHex(value), gas: toHex(gas) };
    const { abi } = this.contracts[contract];
    const values: unknown[] = [];
    for (const arg of args) values.push(typeof arg === "string" && arg in this.contracts ? await this.addressOf(arg) : arg);

    if (call === "constructor") return { ...fields, data: encodeDeployData({ abi, args: values, bytecode: await this.initCode(contract) }) };
    const to = await (through ? this.addressOf(through, contract) : this.addressOf(contract));
    return { ...fields, to, data: call ? encodeFunctionData({ abi, functionName: call, args: values }) : data };
  }

  /** Sends an action that must succeed. */
  async send(action: Action): Promise<Receipt & { hash: Hex }> {
    const hash = await this.rpc<Hex>("eth_sendTransaction", await this.transaction(action));
    const receipt = await this.rpc<Receipt>("eth_getTransactionReceipt", hash);
    if (receipt.status !== "0x1") throw new Error(`${action.contract}.${action.call} failed`);
    return { ...receipt, hash };
  }

  private async addressOf(contract: string, ...args: unknown[]): Promise<Hex> {
    const address = this.addresses.get(contract) ?? (await this.send({ contract, call: "constructor", args })).contractAddress;
    this.addresses.set(contract, address);
    return address;
  }

  private async initCode(contract: string): Promise<Hex> {
    const code = this.contracts[contract].evm.bytecode.object.replace(/^0x/, "");
    // `Linked` is the only library that leaves placeholders.
    const library = code.includes("__$") ? (await this.addressOf("Linked")).slice(2) : "";
    return `0x${code.replaceAll(/__\$\w{34}\$__/g, library)}`;
  }
}
