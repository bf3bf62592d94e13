import { SENDERS, STRANGER } from "../actors.ts";
import { hex } from "../client.ts";
import type { Move } from "./move.ts";

const impersonate: Move = (random, { dialect }) => {
  if (dialect === "ganache") return [["evm_addAccount", STRANGER, ""], ["personal_unlockAccount", STRANGER, "", 0]];
  return [[`${dialect}_${random.oneIn(4) ? "stopImpersonatingAccount" : "impersonateAccount"}`, STRANGER]];
};

const fund: Move = (random, { dialect }) => [[dialect === "ganache" ? "evm_setAccountBalance" : `${dialect}_setBalance`, STRANGER, hex(BigInt(1 + random.below(9)) * 10n ** 19n)]];

const raiseNonce: Move = (random, { dialect, state }) => {
  const address = random.pick(SENDERS);
  return [[dialect === "ganache" ? "evm_setAccountNonce" : `${dialect}_setNonce`, address, hex(state.accounts[address].nonce + 1)]];
};

export const ACCOUNTS = [impersonate, fund, raiseNonce];
