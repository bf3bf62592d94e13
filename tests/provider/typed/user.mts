// Only compiled, never run.
import ganache, { ServerStatus, provider, server } from "devnode";
import type { EthereumProvider, Provider, ProviderOptions, Server, ServerOptions } from "devnode";

const options: ProviderOptions<"ethereum"> = {
  wallet: { totalAccounts: 1 },
  miner: { blockGasLimit: 1n },
  gasPrice: "0x1",
};
const serverOptions: ServerOptions = { ...options, server: { ws: true }, logging: { logger: console } };
const own: EthereumProvider = provider(options);
const served: Server = server(serverOptions);
export const providers: Provider[] = [own, served.provider, ganache.provider({ fork: { provider: own } })];

export async function use(): Promise<unknown[]> {
  served.listen(0, (error) => error?.message);
  own.on("ganache:vm:tx:step", ({ data }) => data.stack.map((word) => word + data.pc));
  own.send({ id: 1, jsonrpc: "2.0", method: "eth_chainId", params: [] }, (error, response) => error ?? response.result);
  // @ts-expect-error A misspelt option is caught.
  provider({ miner: { blockTimes: 1 } });
  const accounts = await own.request({ method: "eth_accounts", params: [] });
  const balance: string = await own.send("eth_getBalance", [accounts[0]]);
  const port: number = served.address().port;
  return [accounts.map((account) => account.length), balance, port, served.status === ServerStatus.open];
}
