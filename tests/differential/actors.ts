// The sequences use these addresses and this code.

/** These are the first accounts of the test mnemonic. */
export const SENDERS = ["0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266", "0x70997970c51812dc3a010c7d01b50e0d17dc79c8"];
/** No node has a key for this address. */
export const STRANGER = `0x${"5e".repeat(20)}`;
export const RECIPIENT = `0x${"7a".repeat(20)}`;
export const CREATE2_DEPLOYER = "0x4e59b44847b379578588920ca78fbf26c0b4956c";

/** Makes init code that returns the word that `code` leaves on the stack. */
const returning = (code: string) => `0x${code}60005260206000f3`;

export const READERS = {
  BASEFEE: returning("48"),
  GAS: returning("5a"),
  GASLIMIT: returning("45"),
  NUMBER: returning("43"),
  // These two opcodes show the hardfork, since PUSH0 needs Shanghai and CLZ needs Osaka.
  PUSH0: returning("5f"),
  CLZ: returning("60011e"),
};
export const STORING_CODE = "0x6001600055";
export const REVERTING_CODE = "0x60006000fd";
/** The invalid opcode uses all of a transaction's gas, which fills a block cheaply. */
export const BURNING_CODE = "0xfe";
