// Converts options into command-line flags. An option that is not in the table is ignored, as in Ganache, because tools
// such as Truffle pass their own options along.
import { fileURLToPath } from "node:url";
import { isDate, isUint8Array } from "node:util/types";
import { toHex } from "./json-rpc.js";
import { FLAGS } from "./option-table.js";
import type { AccountOption } from "./option-values.js";
import type { NestedOptions } from "./options.js";

export type Flag = [name: string, value: string];

/** Converts one value of an option into the string that its flag takes. `name` is the option's name, for errors. */
type Formatter = (value: unknown, name: string) => string;

const path: Formatter = (value, name) => {
  if (typeof value === "number") throw new TypeError(`${name} must be a path, not the file descriptor ${value}`);
  if (value instanceof URL) return fileURLToPath(value);
  return formatValue(isUint8Array(value) ? Buffer.from(value).toString() : value, name);
};

/** A date is parsed here, because JavaScript accepts more formats than the command line and uses the local time zone. */
const time: Formatter = (value, name) => {
  const date = typeof value === "string" && Number.isNaN(Number(value)) ? new Date(value) : value;
  return formatValue(isDate(date) && !Number.isNaN(date.getTime()) ? date.toISOString() : value, name);
};

const account: Formatter = (value, name) => {
  const { secretKey, balance } = value as AccountOption;
  return `${formatValue(secretKey, name)},${formatValue(balance ?? 0, name)}`;
};

const header: Formatter = (value, name) => {
  if (typeof value === "string") return value;
  const given = value as { name: unknown; value: unknown };
  return `${formatValue(given.name, name)}: ${formatValue(given.value, name)}`;
};

const hdPath: Formatter = (value, name) => formatValue(Array.isArray(value) ? value.join("/") : value, name);

/** These flags take values in JavaScript that need a conversion of their own. */
const FORMATTERS: Record<string, Formatter> = {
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
    const format = FORMATTERS[flag] ?? (isPath ? path : formatValue);
    const name = group ? `${group}.${key}` : key;
    return (isList ? [value].flat() : [value]).map((item): Flag => [flag, format(item, name)]);
  });
}

export function formatValue(value: unknown, name: string): string {
  if (isUint8Array(value)) return toHex(value);
  // `String` would give a large number an exponent, which `BigInt` avoids.
  if (Number.isInteger(value)) return BigInt(value as number).toString();
  // The big-number classes of libraries have a `toString` that gives their digits.
  const written = String(value);
  if (value == null || typeof value === "function" || (typeof value === "object" && written.startsWith("[object "))) {
    throw new TypeError(`invalid value for ${name}: expected a string, a number, a bigint, a boolean or a Buffer`);
  }
  return written;
}
