// Runs one piece of a user's code with Ganache 7.9.2 and with the built package.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test, type TestContext } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import devnode, { type EthereumProvider, type ProviderOptions } from "devnode";

export type Library = typeof devnode;
/** The provider is quiet, has Ganache's well-known accounts, and ends with the test. */
export type Start = (options?: ProviderOptions) => EthereumProvider;

export const ganache = createRequire(import.meta.url)("ganache") as Library;

export const ALICE = "0x90f8bf6a479f320ead074411a4b0e7944ea8c9c1";
export const BOB = "0xffcf8fdee72ac11b5c542428b35eef5769c409f0";
export const USUAL = { quiet: true, seed: "TestRPC is awesome!" };

export function starter(t: TestContext, library: Library = devnode): Start {
  return (options) => {
    const provider = library.provider({ ...USUAL, ...options });
    // Ganache can end neither before it has started, nor twice.
    const started = provider.once("connect").then(
      () => nextTurn(),
      () => {},
    );
    let isEnded = false;
    provider.on("disconnect", () => (isEnded = true));
    t.after(() => started.then(() => (isEnded ? undefined : provider.disconnect())));
    return provider;
  };
}

/** A test that `observe` sees with devnode what it sees with Ganache. */
export function asInGanache(
  name: string,
  observe: (start: Start, library: Library, t: TestContext) => Promise<unknown>,
): void {
  test(name, async (t) => {
    const expected = await observe(starter(t, ganache), ganache, t);
    assert.notEqual(expected, undefined);
    assert.deepEqual(await observe(starter(t), devnode, t), expected);
  });
}

/** The error of a call that must fail, whether it throws or rejects. */
export async function failure(call: () => unknown): Promise<Error & { code?: unknown; data?: unknown }> {
  try {
    await call();
  } catch (error) {
    return error as Error;
  }
  assert.fail(`did not fail: ${call}`);
}
