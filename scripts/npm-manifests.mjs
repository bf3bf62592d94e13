// Writes a release's two npm manifests: it makes that of this platform's package, and names the package of each of the
// release's platforms as an optional dependency in devnode's. `npm ci` fails on an optional dependency that it cannot find.
// So the checkout's manifest names none, and a release names only those that it has.
// Usage: node npm-manifests.mjs DEVNODE_FOLDER PLATFORM_FOLDER [OTHER_PLATFORM]...
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [mainFolder, platformFolder, ...others] = process.argv.slice(2);
const platform = `${process.platform}-${process.arch}`;
const packageOf = (name) => `@devnode/${name}`;
const write = (folder, manifest) => writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);

const main = JSON.parse(readFileSync(join(mainFolder, "package.json"), "utf8"));
const { version, license, engines } = main;
const platforms = [...others, platform].sort();
write(mainFolder, {
  ...main,
  files: main.files.filter((entry) => entry !== "native"),
  optionalDependencies: Object.fromEntries(platforms.map((name) => [packageOf(name), version])),
});

const libc = process.report.getReport().header.glibcVersionRuntime ? "glibc" : "musl";
write(platformFolder, {
  name: packageOf(platform),
  version,
  description: `The program and the addon of the package devnode, for ${platform}`,
  license,
  engines,
  os: [process.platform],
  cpu: [process.arch],
  ...(process.platform === "linux" && { libc: [libc] }),
  // Yarn's Plug'n'Play would otherwise leave the files in a zip, from which they cannot be run.
  preferUnplugged: true,
});
