// The results of code that runs without being sent.
import type { Block } from "./blocks.js";
import type { Hash, Hex, Quantity } from "./hex.js";
import type { AccessListEntry, Log, Transaction } from "./transactions.js";

export interface CreatedAccessList {
  accessList: AccessListEntry[];
  gasUsed: Quantity;
  error?: string;
}

export interface SimulatedBlock<Item = Hash | Transaction> extends Block<Item> {
  calls: SimulatedCall[];
}

export interface SimulatedCall {
  returnData: Hex;
  logs: Log[];
  gasUsed: Quantity;
  maxUsedGas: Quantity;
  status: "0x0" | "0x1";
  error?: { code: number; message: string; data?: Hex };
}
