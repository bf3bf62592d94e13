// A certificate authority for one test, and the store in which Windows keeps those that it trusts.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import type { AddressInfo, Server } from "node:net";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { run } from "./wine.ts";

const AUTHORITY = "[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256\ndefault_crl_days = 2\n";

/** Returns the free loopback port on which the server listens until the test ends. */
export async function listen(t: TestContext, server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  return (server.address() as AddressInfo).port;
}

/** A key and a certificate for localhost, from a new root. */
export async function issue(t: TestContext): Promise<{ key: Buffer; cert: Buffer; root: X509Certificate }> {
  const cwd = newFolder();
  const read = (name: string) => readFileSync(join(cwd, name));
  const openssl = (words: string) => execFileSync("openssl", words.split(" "), { cwd, stdio: "pipe" });
  // Wine refuses a certificate whose revocation it cannot check, so the authority serves an empty list.
  const port = await listen(t, http.createServer((_, response) => response.setHeader("connection", "close").end(read("crl"))));

  const request = "req -x509 -newkey rsa:2048 -nodes -days 2";
  openssl(`${request} -subj /CN=root -keyout root-key -out root`);
  const extensions = ["subjectAltName=DNS:localhost", "basicConstraints=CA:FALSE", `crlDistributionPoints=URI:http://127.0.0.1:${port}/crl`];
  openssl(`${request} -subj /CN=localhost -CA root -CAkey root-key -addext ${extensions.join(" -addext ")} -keyout key -out cert`);
  writeFileSync(join(cwd, "config"), AUTHORITY);
  writeFileSync(join(cwd, "index"), "");
  openssl("ca -config config -gencrl -cert root -keyfile root-key -out crl.pem");
  openssl("crl -in crl.pem -outform DER -out crl");
  return { key: read("key"), cert: read("cert"), root: new X509Certificate(read("root")) };
}

/** Adds a root to the store of this run's Windows, which is in its registry. */
export async function trust({ raw, fingerprint }: X509Certificate): Promise<void> {
  // CERT_CERT_PROP_ID, X509_ASN_ENCODING and the length.
  const blob = Buffer.concat([Buffer.from(Uint32Array.of(32, 1, raw.length).buffer), raw]).toString("hex");
  const key = `HKLM\\Software\\Microsoft\\SystemCertificates\\Root\\Certificates\\${fingerprint.replaceAll(":", "")}`;
  const { status, printed } = await run("reg", "add", key, "/v", "Blob", "/t", "REG_BINARY", "/d", blob, "/f");
  assert.equal(status, 0, printed);
}
