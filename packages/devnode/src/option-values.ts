// Declares the types of the values that options take.

/** A string is in decimal, or in hex after 0x. */
export type Numeric = number | bigint | string | Uint8Array;
export type Path = string | URL | Buffer;

export interface AccountOption {
  /** Without this, the account has the key that the mnemonic gives for its place in the list. */
  secretKey?: string | Uint8Array;
  /** The balance is in wei. */
  balance?: Numeric;
}
