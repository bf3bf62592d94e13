// The forms of hex in replies. They are one type, and their names say what a field holds.

export type Hex = `0x${string}`;
/** A number, written without leading zeros. */
export type Quantity = Hex;
/** Twenty bytes, written in lower case. */
export type Address = Hex;
/** Thirty-two bytes. */
export type Hash = Hex;
