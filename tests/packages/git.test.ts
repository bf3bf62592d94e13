// Cargo clones HEAD, so these tests do not see what is not committed. Each is a whole build.
import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { CHECKOUT } from "./checkout.ts";
import { run } from "./command.ts";
import { assertDeploysAndCalls } from "./program.ts";
import { newFolder } from "./scratch.ts";

const GIT_URL = pathToFileURL(CHECKOUT).href;

const MANIFEST = `[package]
name = "dependent"
version = "0.0.0"
edition = "2024"

[dependencies]
devnode = { git = "${GIT_URL}" }

[profile.dev]
debug = false
`;

function cargo(words: string[], cwd: string): Promise<string> {
  const env = { ...process.env };
  // A relative one means the checkout's, as in tests/run, and not the scratch folder's.
  if (env.CARGO_TARGET_DIR) env.CARGO_TARGET_DIR = resolve(CHECKOUT, env.CARGO_TARGET_DIR);
  return run(["cargo", ...words], { cwd, env, seconds: 3600 });
}

test("the program that cargo installs from the git URL deploys and calls a contract", async () => {
  const root = newFolder("root");
  await cargo(["install", "--locked", "--git", GIT_URL, "devnode-cli", "--root", root], root);
  const { status } = await assertDeploysAndCalls([join(root, "bin/devnode")], root);
  assert.equal(status, 0);
});

// With no lock file, it gets the newest versions that the manifests allow, as a user's crate does.
test("a new crate that depends on the git URL deploys and calls a contract", async () => {
  const crate = newFolder("crate");
  writeFileSync(join(crate, "Cargo.toml"), MANIFEST);
  cpSync(join(CHECKOUT, "tests/packages/crate/main.rs"), join(crate, "src/main.rs"));
  assert.equal(await cargo(["run"], crate), "42\n");
});
