import { rpc, rpcUrl } from "../node/socket.ts";
import { actionForm } from "../ui/form.ts";

declare global {
  interface Window {
    /** A browser wallet's provider (EIP-1193). */
    ethereum?: { request(request: { method: string; params: unknown[] }): Promise<unknown> };
  }
}

/** Asks the browser's wallet to add this chain (EIP-3085). */
export function addToWalletForm(): HTMLElement {
  return actionForm({
    button: "Add to wallet",
    async run() {
      if (!window.ethereum) throw new Error("This browser has no wallet extension.");
      const chain = {
        chainId: await rpc<string>("eth_chainId"),
        chainName: "devnode",
        rpcUrls: [rpcUrl],
        nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
      };
      await window.ethereum.request({ method: "wallet_addEthereumChain", params: [chain] });
      return "The wallet has the chain.";
    },
  });
}
