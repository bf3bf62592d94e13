import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Leads to loopback in this browser alone, so that a local page can have a foreign origin. RFC 6761 reserves `.test`. */
export const FOREIGN_HOST = "dapp.test";

/** For Playwright's `chromium.launch`. */
export function chromiumOptions(): { executablePath: string; args: string[] } {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = folders.map((folder) => join(folder, "chromium")).find(existsSync);
  if (!executablePath) throw new Error("chromium is not on PATH: install it, on Debian with apt-get install chromium");
  // No other name resolves, which keeps Chromium's own services off the network.
  const names = `MAP ${FOREIGN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1`;
  return { executablePath, args: ["--disable-gpu", "--disable-quic", "--no-proxy-server", `--host-resolver-rules=${names}`] };
}
