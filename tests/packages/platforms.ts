import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHECKOUT } from "./checkout.ts";
import { run, start } from "./command.ts";
import { PLATFORM, PLATFORM_TARBALL, TARBALL, VERSION, type Installed } from "./installed.ts";
import { startRegistry, type Published } from "./registry.ts";
import { newFolder } from "./scratch.ts";

const PLATFORMS = ["darwin-arm64", "darwin-x64", "linux-arm64", "linux-x64", "win32-x64"];

function newProject(): string {
  const cwd = newFolder("project");
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true }));
  cpSync(join(CHECKOUT, "tests/packages/consumer/mine.cjs"), join(cwd, "mine.cjs"));
  return cwd;
}

const npm = (cwd: string, registry: string, ...words: string[]) =>
  run(["npm", ...words, "--registry", registry, "--cache", newFolder("cache"), "--ignore-scripts", "--no-audit", "--no-update-notifier"], { cwd });

/** Packs the folder `package` in `cwd`. */
async function pack(cwd: string): Promise<Published> {
  await run(["tar", "-czf", "package.tgz", "package"], { cwd });
  return { manifest: JSON.parse(readFileSync(join(cwd, "package/package.json"), "utf8")), tarball: join(cwd, "package.tgz") };
}

async function assertMines(cwd: string): Promise<void> {
  assert.equal(await run([process.execPath, "mine.cjs"], { cwd }), "mined block 1\n");
}

async function failureOf(cwd: string, ...words: string[]): Promise<string> {
  const { status, stderr } = await start([process.execPath, ...words], { cwd }).outcome;
  assert.equal(status, 1);
  return stderr;
}

export function testPlatforms({ release, consumer }: Installed): void {
  const [tarball, platformTarball] = [join(release, TARBALL), join(release, PLATFORM_TARBALL)];
  const manifestOf = (name: string) => JSON.parse(readFileSync(join(consumer, "node_modules", name, "package.json"), "utf8"));

  /** A project with the package devnode, and no package of a platform. */
  function withoutPlatform(): string {
    const cwd = newProject();
    cpSync(join(consumer, "node_modules/devnode"), join(cwd, "node_modules/devnode"), { recursive: true });
    return cwd;
  }

  /** The packages of a release for all platforms. Those of other platforms hold only a manifest. */
  async function releaseForAll(): Promise<{ main: Published; platforms: Published[] }> {
    const cwd = newFolder("all");
    cpSync(join(consumer, "node_modules/devnode"), join(cwd, "package"), { recursive: true });
    await run([process.execPath, join(CHECKOUT, "scripts/npm-manifests.mjs"), "package", newFolder("platform"), ...PLATFORMS], { cwd });
    const others = PLATFORMS.filter((name) => name !== PLATFORM).map((name) => {
      const [os, cpu] = name.split("-");
      const folder = newFolder(name);
      mkdirSync(join(folder, "package"));
      writeFileSync(join(folder, "package/package.json"), JSON.stringify({ name: `@devnode/${name}`, version: VERSION, os: [os], cpu: [cpu] }));
      return pack(folder);
    });
    const own = { manifest: manifestOf(`@devnode/${PLATFORM}`), tarball: platformTarball };
    return { main: await pack(cwd), platforms: [own, ...(await Promise.all(others))] };
  }

  test("devnode holds no native file, and names the package of this platform, which is for it alone", () => {
    assert.deepEqual(readdirSync(join(consumer, "node_modules/devnode")).sort(), ["LICENSE", "README.md", "dist", "package.json"]);
    assert.deepEqual(manifestOf("devnode").optionalDependencies, { [`@devnode/${PLATFORM}`]: VERSION });
    const { os, cpu } = manifestOf(`@devnode/${PLATFORM}`);
    assert.deepEqual([os, cpu], [[process.platform], [process.arch]]);
  });

  test("from a registry, npm install devnode downloads only this platform's package, and mines a block", async (t) => {
    const { main, platforms } = await releaseForAll();
    const { url, requests } = await startRegistry(t, [main, ...platforms]);
    const cwd = newProject();
    await npm(cwd, url, "install", "--save-dev", "devnode");
    assert.deepEqual(requests.filter((path) => path.endsWith(".tgz")).sort(), [`@devnode/${PLATFORM}/-/package.tgz`, "devnode/-/package.tgz"]);
    await assertMines(cwd);
  });

  for (const [title, files] of Object.entries({
    "one platform": async () => ({ main: { tarball }, platforms: [{ tarball: platformTarball }] }),
    "all platforms": releaseForAll,
  })) {
    test(`the files of a release for ${title} install with no request to a registry, and npm ci repeats that`, async (t) => {
      const { main, platforms } = await files();
      const { url, requests } = await startRegistry(t, []);
      const cwd = newProject();
      await npm(cwd, url, "install", "--save-optional", ...platforms.map(({ tarball }) => tarball));
      await npm(cwd, url, "install", "--save-dev", main.tarball);
      rmSync(join(cwd, "node_modules"), { recursive: true });
      await npm(cwd, url, "ci");
      assert.deepEqual(readdirSync(join(cwd, "node_modules/@devnode")), [PLATFORM]);
      assert.deepEqual(requests, []);
      await assertMines(cwd);
    });
  }

  test("without its platform's package, devnode is imported, and its first use says what to install", async () => {
    const cwd = withoutPlatform();
    assert.equal(await run([process.execPath, "-p", 'typeof require("devnode").provider'], { cwd }), "function\n");
    const advice = new RegExp(`@devnode/${PLATFORM}, which is missing: install ${PLATFORM_TARBALL}`);
    assert.match(await failureOf(cwd, "mine.cjs"), advice);
    assert.match(await failureOf(cwd, "node_modules/devnode/dist/cli.js"), advice);
  });

  test("refuses a platform's package of another version", async () => {
    const cwd = withoutPlatform();
    const folder = join("node_modules/@devnode", PLATFORM);
    cpSync(join(consumer, folder), join(cwd, folder), { recursive: true });
    writeFileSync(join(cwd, folder, "package.json"), JSON.stringify({ version: "0.0.1" }));
    assert.match(await failureOf(cwd, "mine.cjs"), new RegExp(`devnode has version ${VERSION} and @devnode/${PLATFORM} has 0.0.1`));
  });

  test("on a platform without a package, names those that have one", async () => {
    const script = 'Object.defineProperty(process, "arch", { value: "abacus" }); require("devnode").provider()';
    assert.match(await failureOf(consumer, "-e", script), new RegExp(`no build for ${process.platform}-abacus, only for ${PLATFORM}:`));
  });
}
