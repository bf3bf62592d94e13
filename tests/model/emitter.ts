// The emitter is a contract that logs the first word of its calldata as a topic, and then logs again without a topic.
import { pad, toHex } from "viem";

// The code is PUSH1 0, CALLDATALOAD, PUSH1 0, PUSH1 0, LOG1, PUSH1 0, PUSH1 0, LOG0.
const RUNTIME_CODE = "60003560006000a160006000a0";

/** The init code stores the 13 bytes of the runtime code at the end of the first word of memory, and returns them. */
export const EMITTER_INIT_CODE = `0x6c${RUNTIME_CODE}600052600d6013f3`;

export const TOPICS = [1, 2, 3].map((number) => pad(toHex(number)));
