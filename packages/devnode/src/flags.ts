// Writes options as the command line has them. One that is not in the table is ignored, as in Ganache: tools pass on their own.
import { fileURLToPath } from "node:url";
import { isDate, isUint8Array } from "node:util/types";
import { toHex } from "./json-rpc.js";
import { FLAGS } from "./option-table.js";
import type { AccountOption } from "./option-values.js";
import type { NestedOptions } from "./options.js";

export type Flag = [name: string, value: string];

/** Gives the text of one value of a flag. */
type Writer = (value: unknown, name: string) => string;

const path: Writer = (value, name) => {
  if (typeof value === "number") throw new TypeError(`${name} must be a path, not the file descriptor ${value}`);
  if (value instanceof URL) return fileURLToPath(value);
  return text(isUint8Array(value) ? Buffer.from(value).toString() : value, name);
};

/** JavaScript reads more forms of a date than the command line does, and in the local zone. */
const time: Writer = (value, name) => {
  const date = typeof value === "string" && Number.isNaN(Number(value)) ? new Date(value) : value;
  return text(isDate(date) && !Number.isNaN(date.getTime()) ? date.toISOString() : value, name);
};

const account: Writer = (value, name) => {
  const { secretKey, balance } = value as AccountOption;
  return `${text(secretKey, name)},${text(balance ?? 0, name)}`;
};

const header: Writer = (value, name) => {
  if (typeof value === "string") return value;
  const given = value as { name: unknown; value: unknown };
  return `${text(given.name, name)}: ${text(given.value, name)}`;
};

const hdPath: Writer = (value, name) => text(Array.isArray(value) ? value.join("/") : value, name);

/** The flags whose values have forms of their own in JavaScript. */
const WRITERS: Record<string, Writer> = {
  "chain.time": time,
  "fork.headers": header,
  "wallet.accounts": account,
  "wallet.hdPath": hdPath,
};

export function toFlags(options: Partial<NestedOptions>): Flag[] {
  const groups = options as Record<string, Record<string, unknown> | undefined>;
  return FLAGS.flatMap(({ group, key, flag, isPath, isList }) => {
    const value = group ? groups[group]?.[key] : groups[key];
    if (value == null) return [];
    const write = WRITERS[flag] ?? (isPath ? path : text);
    const name = group ? `${group}.${key}` : key;
    return (isList ? [value].flat() : [value]).map((item): Flag => [flag, write(item, name)]);
  });
}

export function text(value: unknown, name: string): string {
  if (isUint8Array(value)) return toHex(value);
  // A large number would be written with an exponent.
  if (Number.isInteger(value)) return BigInt(value as number).toString();
  // The big numbers of libraries write themselves.
  const written = String(value);
  if (value == null || typeof value === "function" || (typeof value === "object" && written.startsWith("[object "))) {
    throw new TypeError(`invalid value for ${name}: expected a string, a number, a bigint, a boolean or a Buffer`);
  }
  return written;
}
