// Signing, and the accounts that a node holds.
import type { Script } from "../player.ts";
import { account, ALICE, BOB, ether, gwei, sentBy, STRANGER } from "./cast.ts";

const TYPED_DATA = {
  types: {
    EIP712Domain: [
      { name: "name", type: "string" },
      { name: "chainId", type: "uint256" },
    ],
    Order: [
      { name: "buyer", type: "address" },
      { name: "amounts", type: "uint256[]" },
    ],
  },
  domain: { name: "Shop", chainId: 1337 },
  primaryType: "Order",
  message: { buyer: BOB, amounts: [1, 2] },
};

/** Ganache fills in nothing before it signs, so these give every field. */
const LEGACY = { to: BOB, value: "0x1", gas: "0x5208", nonce: "0x1", gasPrice: gwei(2) };
const FEE_MARKET = { ...LEGACY, type: "0x2", gasPrice: undefined, maxFeePerGas: gwei(2), maxPriorityFeePerGas: gwei(1) };

export const signing: Script = async (player) => {
  await player.ask("sign a message", "eth_sign", ALICE, "0x68656c6c6f");
  await player.ask("sign as a stranger", "eth_sign", STRANGER, "0x68656c6c6f");
  await player.ask("sign typed data", "eth_signTypedData", ALICE, TYPED_DATA);
  await player.ask("sign typed data, version 4", "eth_signTypedData_v4", ALICE, TYPED_DATA);
  await player.ask("sign typed data as a stranger", "eth_signTypedData_v4", STRANGER, TYPED_DATA);
  await player.ask("sign a legacy transaction", "eth_signTransaction", { from: ALICE, ...LEGACY });
  await player.ask("sign a fee market transaction", "eth_signTransaction", { from: ALICE, ...FEE_MARKET });
  await player.ask("sign a transaction as a stranger", "eth_signTransaction", { from: STRANGER, ...LEGACY });
};

export const personal: Script = async (player) => {
  const from = await player.ask("import a key", "personal_importRawKey", `0x${"42".repeat(32)}`, "secret");
  await player.transact("fund the imported account", { ...sentBy(ALICE), to: from, value: ether(1) });
  const transfer = { ...sentBy(from), to: BOB, value: "0x1" };
  await player.ask("accounts after the import", "personal_listAccounts");
  await player.ask("send while locked", "eth_sendTransaction", transfer);
  await player.ask("sign while locked", "eth_sign", from, "0x01");
  await player.ask("send with the wrong passphrase", "personal_sendTransaction", transfer, "guess");
  await player.ask("send with the passphrase", "personal_sendTransaction", transfer, "secret");
  await player.ask("sign with the wrong passphrase", "personal_signTransaction", { from, ...LEGACY }, "guess");
  await player.ask("sign with the passphrase", "personal_signTransaction", { from, ...LEGACY }, "secret");
  await player.ask("unlock with the wrong passphrase", "personal_unlockAccount", from, "guess", 0);
  await player.ask("unlock", "personal_unlockAccount", from, "secret", 0);
  await player.transact("send while unlocked", transfer);
  await player.ask("lock", "personal_lockAccount", from);
  await player.ask("lock again", "personal_lockAccount", from);
  await player.ask("unlock a stranger", "personal_unlockAccount", STRANGER, "", 0);
  await player.ask("lock a stranger", "personal_lockAccount", STRANGER);
  await player.ask("lock a starting account", "personal_lockAccount", account(9));
  await player.ask("unlock a starting account with a passphrase", "personal_unlockAccount", account(9), "guess");
  await player.ask("unlock a starting account", "personal_unlockAccount", account(9), "");

  const added = "0x00000000000000000000000000000000000add00";
  await player.ask("add an address", "evm_addAccount", added, "secret");
  await player.ask("add it again", "evm_addAccount", added, "secret");
  await player.ask("accounts with the added one", "eth_accounts");
  await player.transact("fund the added address", { ...sentBy(ALICE), to: added, value: ether(1) });
  await player.ask("send from it while locked", "eth_sendTransaction", { ...transfer, from: added });
  // Each node makes up its own signature for an address without a key, so the hashes differ.
  const length = (text: string) => text.length;
  await player.askFor("send from it", length, "personal_sendTransaction", { ...transfer, from: added }, "secret");
  await player.ask("its balance after sending", "eth_getBalance", added, "latest");
  await player.ask("remove it with the wrong passphrase", "evm_removeAccount", added, "guess");
  await player.ask("remove it", "evm_removeAccount", added, "secret");
  await player.ask("remove it again", "evm_removeAccount", added, "secret");

  const made = await player.askFor("make an account", length, "personal_newAccount", "secret");
  await player.askFor<string[]>("its place in the list", (all) => all.indexOf(made), "personal_listAccounts");
  await player.ask("unlock the new account", "personal_unlockAccount", made, "secret");
};
