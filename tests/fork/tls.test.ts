import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it, type TestContext } from "node:test";
import { newFolder } from "../harness/folders.ts";
import { count } from "./chain.ts";
import { FaultyProxy } from "./proxy.ts";
import { start, useUpstream } from "./upstream.ts";

describe("a fork over TLS", () => {
  const upstream = useUpstream("devnode");

  /** A proxy with a new self-signed certificate for `name`. Nodes that start later in the test trust it, or do not. */
  async function secureProxy(t: TestContext, name: string, isTrusted: boolean) {
    const folder = newFolder();
    const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=upstream".split(" ");
    const extensions = ["-addext", `subjectAltName=${name}`, "-addext", "basicConstraints=critical,CA:FALSE"];
    execFileSync("openssl", [...request, ...extensions, "-keyout", key, "-out", cert], { stdio: "pipe" });
    if (isTrusted) process.env.SSL_CERT_FILE = cert;
    t.after(() => delete process.env.SSL_CERT_FILE);
    const proxy = await FaultyProxy.start(upstream.node.http, { key: readFileSync(key), cert: readFileSync(cert) });
    t.after(() => proxy.stop());
    return proxy;
  }

  for (const transport of ["http", "ws"] as const) {
    it(`trusts the certificate in SSL_CERT_FILE over ${transport}s`, async (t) => {
      const proxy = await secureProxy(t, "IP:127.0.0.1", true);
      assert.equal(await count(await start(t, "--fork.url", proxy[transport])), 110);
    });

    const REFUSED = [["an unknown certificate", "IP:127.0.0.1", false], ["a certificate for another name", "DNS:other.invalid", true]] as const;
    for (const [what, name, isTrusted] of REFUSED) {
      it(`refuses ${what} over ${transport}s`, async (t) => {
        const proxy = await secureProxy(t, name, isTrusted);
        await assert.rejects(start(t, "--fork.url", proxy[transport], "--fork.retries", "0"), /certificate/i);
        assert.deepEqual(proxy.trips, []);
      });
    }
  }
});
