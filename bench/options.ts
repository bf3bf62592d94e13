// A benchmark's command line, from one table of defaults and help.
import { parseArgs } from "node:util";

type Value = number | string | boolean;
type Table = Record<string, [fallback: Value, help: string]>;
type Widened<V> = V extends number ? number : V extends boolean ? boolean : string;
type Values<T extends Table> = { [Name in keyof T]: Widened<T[Name][0]> };

/** A number must be positive, and whole unless it is a time or a multiplier. `operands` names the arguments that are not options. */
export function readOptions<T extends Table>(name: string, table: T, ...operands: string[]): Values<T> & { operands: string[] } {
  const { values, positionals } = parse(table);
  if (values.help) {
    console.log(`Usage: bench/run ${[name, ...operands].join(" ")} [OPTIONS]\n`);
    for (const [option, [fallback, help]] of Object.entries(table)) {
      console.log(`  --${option.padEnd(13)}${help}${fallback ? ` [default: ${fallback}]` : ""}`);
    }
    process.exit(0);
  }
  if (positionals.length !== operands.length) refuse(`${name} takes ${operands.join(" ") || "only options"}: see --help`);
  const entries = Object.entries(table).map(([option, [fallback]]) => {
    const given = values[option] ?? fallback;
    return [option, typeof fallback === "number" && given !== fallback ? positive(option, given) : given];
  });
  return { ...(Object.fromEntries(entries) as Values<T>), operands: positionals };
}

/** The names in a list with commas, each of which must be a key of `known`. */
export function choose<Name extends string>(list: string, known: Record<Name, unknown>): Name[] {
  const names = [...new Set(list.split(","))];
  const stranger = names.find((name) => !Object.hasOwn(known, name));
  if (stranger !== undefined) refuse(`"${stranger}" is none of ${Object.keys(known).join(", ")}`);
  return names as Name[];
}

export function refuse(message: string, exitCode = 2): never {
  console.error(`error: ${message}`);
  process.exit(exitCode);
}

function parse(table: Table) {
  const options: Record<string, { type: "boolean" | "string" }> = { help: { type: "boolean" } };
  for (const [option, [fallback]] of Object.entries(table)) options[option] = { type: typeof fallback === "boolean" ? "boolean" : "string" };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    refuse((error as Error).message);
  }
}

function positive(option: string, given: Value): number {
  const [value, isWhole] = [Number(given), !["seconds", "limit", "size"].includes(option)];
  if (value > 0 && (isWhole ? Number.isSafeInteger(value) : Number.isFinite(value))) return value;
  refuse(`--${option} takes a positive ${isWhole ? "whole " : ""}number, not "${given}"`);
}
