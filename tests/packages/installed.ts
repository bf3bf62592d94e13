// Makes a release, and installs its archive and its npm tarballs as a user would.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { machine, platform } from "node:os";
import { dirname, join } from "node:path";
import { CHECKOUT, installedIn, readFromCheckout } from "./checkout.ts";
import { run } from "./command.ts";
import { newFolder } from "./scratch.ts";

export interface Installed {
  /** What scripts/release wrote. */
  release: string;
  /** The archive's folder. */
  unpacked: string;
  /** A copy of ./consumer, with the tarballs of devnode and of this platform installed. */
  consumer: string;
}

export const VERSION: string = JSON.parse(readFromCheckout("packages/devnode/package.json")).version;
const ARCHIVE_FOLDER = `devnode-${VERSION}-${platform()}-${machine()}`;
export const ARCHIVE = `${ARCHIVE_FOLDER}.tar.gz`;
export const TARBALL = `devnode-${VERSION}.tgz`;
export const PLATFORM = `${process.platform}-${process.arch}`;
export const PLATFORM_TARBALL = `devnode-${PLATFORM}-${VERSION}.tgz`;
export const PLUGIN_TARBALL = `hardhat-devnode-${VERSION}.tgz`;

export async function releaseAndInstall(): Promise<Installed> {
  const release = newFolder("release");
  // Without DEVNODE and BUILT_ADDON this is a whole build.
  await run(["scripts/release", release], { cwd: CHECKOUT, env: process.env, seconds: 3600 });
  return { release, unpacked: await unpack(join(release, ARCHIVE)), consumer: await install(release) };
}

async function unpack(archive: string): Promise<string> {
  const cwd = newFolder("archive");
  await run(["tar", "-xzf", archive], { cwd });
  return join(cwd, ARCHIVE_FOLDER);
}

async function install(release: string): Promise<string> {
  const cwd = newFolder("consumer");
  cpSync(join(CHECKOUT, "tests/packages/consumer"), cwd, { recursive: true });
  cpSync(join(CHECKOUT, "fixtures/contracts/Counter.json"), join(cwd, "clients/Counter.json"));
  cpSync(join(CHECKOUT, "fixtures/contracts/Counter.sol"), join(cwd, "truffle/contracts/Counter.sol"));
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true }));
  const tarballs = [TARBALL, PLATFORM_TARBALL].map((name) => join(release, name));
  await run(["npm", "install", "--save-dev", "--ignore-scripts", "--offline", "--no-audit", ...tarballs], { cwd });

  // After the install, which would remove them as extraneous.
  for (const [name, target] of Object.entries({
    "@types/node": installedIn("tests/packages", "@types/node"),
    ethers: installedIn("tests/clients", "ethers"),
    solc: installedIn("tests/truffle", "solc-0.8"),
    web3: installedIn("tests/web3js", "web3-1"),
  })) {
    const link = join(cwd, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(target, link);
  }
  return cwd;
}
