import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { CHECKOUT, readFromCheckout } from "./checkout.ts";
import { run } from "./command.ts";
import { VERSION, type Installed } from "./installed.ts";
import { BARE_ENVIRONMENT, newFolder } from "./scratch.ts";

/** The name of the release's wheel. Its platform tag depends on the C library that the program was linked with. */
export const wheelIn = (release: string) => readdirSync(release).find((name) => name.endsWith(".whl")) ?? assert.fail("there is no wheel");

export function testWheel({ release, unpacked }: Installed): void {
  const target = newFolder("target");
  before(async () => {
    const env = newFolder("env");
    await run(["python3", "-m", "venv", env], { cwd: env });
    await run([join(env, "bin/pip"), "install", "--no-deps", "--no-index", "--target", target, wheelIn(release)], { cwd: release });
  });

  test("is for any Python 3, on this platform alone", () => {
    assert.match(wheelIn(release), new RegExp(`^devnode-${VERSION}-py3-none-(manylinux|musllinux|macosx)_`));
  });

  test("holds the archive's program", () => {
    assert(readFileSync(join(target, "bin/devnode")).equals(readFileSync(join(unpacked, "devnode"))));
  });

  test("holds the licence and the mark of a typed package, and does not name the checkout", () => {
    const info = join(target, `devnode-${VERSION}.dist-info`);
    assert.equal(readFileSync(join(info, "licenses/LICENSE"), "utf8"), readFromCheckout("LICENSE"));
    assert(existsSync(join(target, "devnode/py.typed")));
    const files = readdirSync(info, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const naming = files.filter(({ parentPath, name }) => readFileSync(join(parentPath, name)).includes(CHECKOUT));
    assert.deepEqual(naming, []);
  });

  test("finds its program after pip install --target, and is imported without web3.py", async () => {
    const script = "import devnode; print(devnode.find_binary())";
    const printed = await run(["python3", "-S", "-c", script], { cwd: release, env: { ...BARE_ENVIRONMENT, PYTHONPATH: target } });
    assert.equal(printed, `${join(target, "bin/devnode")}\n`);
  });
}
