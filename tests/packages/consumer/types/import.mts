import devnode, { server, type EthereumProvider, type ProviderOptions } from "devnode";
import type { Eip1193Provider } from "ethers";

const options: ProviderOptions = { wallet: { totalAccounts: 2 }, logging: { quiet: true } };
const provider: EthereumProvider = devnode.provider(options);
export const forEthers: Eip1193Provider = provider;
await provider.request({ method: "eth_accounts", params: [] });
await server(options).listen(0);

// @ts-expect-error This would pass if the declarations were `any`.
provider.request(42);
