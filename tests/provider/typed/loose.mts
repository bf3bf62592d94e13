// This file is only compiled. It holds code that relies on results of type `any`, and that must keep compiling.
import ganache, { EthereumProvider, type RequestArguments } from "devnode";

const provider = ganache.provider();

interface OwnBlock {
  number: string;
  hash: string;
  baseFeePerGas: string;
  transactions: { hash: string }[];
}

export async function use(hash: string): Promise<unknown[]> {
  const receipt = await provider.request({ method: "eth_getTransactionReceipt", params: [hash] });
  const status: string = receipt.status;
  const seconds: number = await provider.request({ method: "evm_increaseTime", params: [1] });
  const inHardhat: string = await ganache.provider({ compat: "hardhat" }).send("evm_increaseTime", [1]);
  const block: OwnBlock = await provider.send("eth_getBlockByHash", [hash, true]);
  const fieldOfAnotherChain: unknown = (await provider.send("eth_getBlockByNumber", [1])).l1BlockNumber;
  let height = await provider.send("eth_blockNumber");
  height = Number(height);
  let [account] = await provider.send("eth_accounts");
  account = account.toUpperCase();
  const changes: string[] = await provider.send("eth_getFilterChanges", ["0x1"]);
  const topics = (await provider.send("eth_getLogs", [{}])).map((log) => log.topics);
  const named = await provider.request<"eth_chainId">({ method: "eth_chainId" });
  return [status, seconds, inHardhat, block, fieldOfAnotherChain, height, account, changes, topics, named];
}

export class Counting extends EthereumProvider {
  count = 0;

  override request(args: RequestArguments) {
    this.count++;
    return super.request(args);
  }
}

export const stub: Pick<EthereumProvider, "request"> = { request: async () => JSON.parse("null") };
