// An npm registry on loopback, which holds only the packages that a test gives it.
import { once } from "node:events";
import { createReadStream } from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import type { TestContext } from "node:test";

export interface Published {
  manifest: { name: string; version: string };
  tarball: string;
}

/** `requests` gets the path of each request. */
export async function startRegistry(t: TestContext, packages: Published[]): Promise<{ url: string; requests: string[] }> {
  const requests: string[] = [];
  const server = http.createServer((request, response) => {
    const path = decodeURIComponent(request.url ?? "").slice(1);
    requests.push(path);
    const [name, file] = path.split("/-/");
    const found = packages.find(({ manifest }) => manifest.name === name);
    if (!found) return response.writeHead(404).end("{}");
    if (file) return createReadStream(found.tarball).pipe(response);
    const { version } = found.manifest;
    const versions = { [version]: { ...found.manifest, dist: { tarball: `${url}/${name}/-/package.tgz` } } };
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify({ name, "dist-tags": { latest: version }, versions }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, requests };
}
