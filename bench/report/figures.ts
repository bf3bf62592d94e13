// Numbers as the docs write them.

export const NONE = "–";

export const count = (value: number) => Math.round(value).toLocaleString("en-US");

/** Three significant digits, and all digits of a larger number. */
export function figure(value: number | undefined): string {
  if (value === undefined || !Number.isFinite(value)) return NONE;
  return Math.abs(value) >= 999.5 ? count(value) : value.toPrecision(3);
}

export function times(ratio: number, decimals = ratio >= 9.95 ? 0 : 1): string {
  return Number.isFinite(ratio) ? `${ratio.toFixed(decimals)}×` : NONE;
}
