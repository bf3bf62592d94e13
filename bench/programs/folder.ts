// Reads programs from a folder. Each is NAME.json, with its runtime `code` and its call's `input` in hex.
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";

export interface Program {
  code: string;
  input: string;
}

const FORMAT = 'a program is NAME.json, with "code" and "input" as 0x and bytes in hex';

const isBytes = (value: unknown): value is string => typeof value === "string" && /^0x[\da-f]*$/i.test(value) && value.length % 2 === 0;

function readProgram(file: string): Program {
  try {
    const { code, input } = (JSON.parse(readFileSync(file, "utf8")) ?? {}) as Record<string, unknown>;
    if (isBytes(code) && isBytes(input)) return { code, input };
    throw new Error(FORMAT);
  } catch (error) {
    throw new Error(`${file}: ${(error as Error).message}`);
  }
}

export function readPrograms(folder: string): Record<string, Program> {
  const files = readdirSync(folder).filter((file) => file.endsWith(".json"));
  if (!files.length) throw new Error(`${folder} has no programs: ${FORMAT}`);
  return Object.fromEntries(files.sort().map((file) => [basename(file, ".json"), readProgram(join(folder, file))]));
}
