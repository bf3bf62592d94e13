import type { Description } from "./addon.js";
import { toFlags } from "./flags.js";
import { loadAddon } from "./native.js";
import type { WalletFlags } from "./option-table.js";
import type { NestedOptions } from "./options.js";

/**
 * Returns wallet options that the command line accepts, where a list of accounts is not empty and each has a key.
 * A temporary chain, started without the list, derives the missing keys from the mnemonic.
 */
export function withKeys({ compat, wallet }: NestedOptions): WalletFlags {
  const { accounts, deterministic, hdPath, mnemonic, random, seed } = wallet;
  if (accounts?.length === 0) return { ...wallet, totalAccounts: 0 };
  if (!accounts || accounts.every((account) => account.secretKey)) return wallet;

  const deriving = { deterministic, hdPath, mnemonic, random, seed, totalAccounts: accounts.length };
  const chain = new (loadAddon().Chain)(
    toFlags({ compat, wallet: deriving, logging: { quiet: true } }),
    false,
    () => {},
  );
  try {
    const derived = JSON.parse(chain.describe()) as Description;
    return {
      ...wallet,
      accounts: accounts.map(({ secretKey, balance }, index) => ({
        secretKey: secretKey || derived.accounts[index]?.secretKey,
        balance,
      })),
    };
  } finally {
    chain.stop();
  }
}
