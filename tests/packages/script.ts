import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT } from "./checkout.ts";
import { start } from "./command.ts";
import { ARCHIVE, PLATFORM, PLATFORM_TARBALL, PLUGIN_TARBALL, TARBALL, VERSION, type Installed } from "./installed.ts";
import { BARE_ENVIRONMENT, newFolder } from "./scratch.ts";
import { wheelIn } from "./wheel.ts";

export function testScript({ release, unpacked, consumer }: Installed): void {
  test("writes the archive, the tarballs, the wheel and their sums", () => {
    const files = [ARCHIVE, TARBALL, PLATFORM_TARBALL, PLUGIN_TARBALL, wheelIn(release)];
    assert.deepEqual(readdirSync(release).sort(), ["SHA256SUMS", ...files].sort());
    const sum = (name: string) => createHash("sha256").update(readFileSync(join(release, name))).digest("hex");
    const sums = readFileSync(join(release, "SHA256SUMS"), "utf8");
    assert.deepEqual(sums.split(/(?<=\n)/).sort(), files.map((name) => `${sum(name)}  ${name}\n`).sort());
  });

  test("strips the native files", () => {
    const native = join(consumer, "node_modules/@devnode", PLATFORM);
    for (const file of [join(unpacked, "devnode"), join(native, "devnode"), join(native, "devnode.node")]) {
      // A mangled name has each part's length before it, and is found only among the symbols.
      assert(!readFileSync(file).includes("13devnode_chain"), `${file} has symbols`);
    }
  });

  test("refuses when Cargo.toml and package.json have different versions", async () => {
    const cwd = newFolder("checkout");
    for (const path of ["scripts/release", "Cargo.toml"]) cpSync(join(CHECKOUT, path), join(cwd, path));
    mkdirSync(join(cwd, "packages/devnode"), { recursive: true });
    writeFileSync(join(cwd, "packages/devnode/package.json"), JSON.stringify({ version: "0.0.0-other" }));

    const { status, stderr } = await start(["scripts/release"], { cwd }).outcome;
    assert.equal(status, 1);
    assert.match(stderr, new RegExp(`Cargo.toml has version ${VERSION} and .*package.json has 0.0.0-other`));
    assert(!existsSync(join(cwd, "dist")));
  });

  test("refuses a given addon that does not exist", async () => {
    const env = { ...BARE_ENVIRONMENT, DEVNODE: join(unpacked, "devnode"), BUILT_ADDON: "missing.node" };
    const cwd = newFolder("caller");
    const { status, stderr } = await start([join(CHECKOUT, "scripts/release"), "out"], { cwd, env }).outcome;
    assert.equal(status, 1);
    assert.match(stderr, /BUILT_ADDON is missing.node, which is not a file/);
    assert.deepEqual(readdirSync(cwd), []);
  });
}
