// In a .cts file this becomes a `require`, and finds the declarations for CommonJS.
import devnode, { server, type EthereumProvider, type ProviderOptions } from "devnode";

const options: ProviderOptions = { wallet: { totalAccounts: 2 }, logging: { quiet: true } };
const provider: EthereumProvider = devnode.provider(options);
export const accounts = provider.request({ method: "eth_accounts", params: [] });
export const listening: Promise<void> = server(options).listen(0);

// @ts-expect-error This would pass if the declarations were `any`.
provider.request(42);
