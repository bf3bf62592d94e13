const ADDRESS = /^0x[0-9a-f]{40}$/i;
const HASH = /^0x[0-9a-f]{64}$/i;

export const isAddress = (text: string): boolean => ADDRESS.test(text);
export const isHash = (text: string): boolean => HASH.test(text);
export const isBlockNumber = (text: string): boolean => /^(\d{1,19}|0x[0-9a-f]{1,16})$/i.test(text);

export const quantity = (value: number | bigint | string): string => `0x${BigInt(value).toString(16)}`;
export const grouped = (value: number | bigint | string): string => BigInt(value).toLocaleString("en-US");
export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
export const shortHex = (hex: string): string => (hex.length > 14 ? `${hex.slice(0, 8)}…${hex.slice(-4)}` : hex);
export const clipped = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);
export const byteCount = (hex: string): string => counted((hex.length - 2) / 2, "byte");
export const fileName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const messageOf = (error: unknown): string => String((error as { message?: unknown } | null)?.message ?? error);

/** Rounded down, so that only the whole is 100%. */
export const percent = (part: number, whole: number): string => `${(Math.floor((part * 1000) / (whole || 1)) / 10).toFixed(1)}%`;

function decimal(amount: bigint, decimals: number): string {
  const [size, unit] = [amount < 0n ? -amount : amount, 10n ** BigInt(decimals)];
  const fraction = (size % unit).toString().padStart(decimals, "0").replace(/0+$/, "");
  return `${amount < 0n ? "−" : ""}${grouped(size / unit)}${fraction && "."}${fraction}`;
}

/** Both are exact: no digit is rounded away. */
export const ether = (wei: bigint | string): string => `${decimal(BigInt(wei), 18)} ETH`;
export const gwei = (wei: bigint | string): string => `${decimal(BigInt(wei), 9)} gwei`;

/** Cut after six decimals, where that leaves something to see. */
export const roughEther = (wei: string): string => ether(wei).replace(/^([1-9][\d,]*\.\d{6})\d+/, "$1…");

/** From `1.5` to wei, as a quantity. */
export function parseEther(text: string): string {
  const match = /^(?=\.?\d)(\d*)(?:\.(\d{0,18}))?$/.exec(text.trim());
  if (!match) throw new Error("The amount must be a number of ether, such as 1.5, with at most 18 decimals.");
  return quantity(`${match[1] ?? ""}${(match[2] ?? "").padEnd(18, "0")}`);
}

/** In UTC. A chain's clock can pass the last date that JavaScript has, which leaves the seconds. */
export function dateTime(timestamp: number | string): string {
  const date = new Date(Number(timestamp) * 1000);
  return Number.isNaN(date.getTime()) ? `${grouped(timestamp)} s` : date.toISOString().replace("T", " ").replace(".000Z", " UTC");
}

/** Spells out control characters and those that reorder text, with which a contract could disguise what it says. */
export function visible(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
}
