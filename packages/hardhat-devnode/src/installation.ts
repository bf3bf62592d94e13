// Finds the Hardhat that is running, and loads its internal modules.
//
// Neither Hardhat 2 nor 3 has a hook that replaces the network below its handlers for gas, fees and the sender, or
// that keeps its own network from starting. So the plugin replaces the function that creates that network.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { PluginError } from "./plugin-error.js";

const require_ = createRequire(__filename);

export class Installation {
  readonly major: number;

  constructor(
    private readonly root: string,
    readonly version: string,
  ) {
    this.major = Number.parseInt(version);
  }

  /** Loads a CommonJS module of Hardhat 2, and checks that it exports `names`. */
  require<Module extends object>(path: string, ...names: (keyof Module & string)[]): Module {
    return this.#checked(require_(join(this.root, path)) as Module, path, names);
  }

  /** Loads an ES module of Hardhat 3 by its file, as the package exports none of its internals. */
  async import<Module extends object>(path: string, ...names: (keyof Module & string)[]): Promise<Module> {
    const loaded = import(pathToFileURL(join(this.root, "dist/src", path)).href) as Promise<Module>;
    const module = await loaded.catch((cause: unknown) => Promise.reject(this.#unsupported(path, cause)));
    return this.#checked(module, path, names);
  }

  #checked<Module extends object>(module: Module, path: string, names: string[]): Module {
    const missing = names.find((name) => !(name in module));
    if (missing) throw this.#unsupported(`${missing} in ${path}`);
    return module;
  }

  #unsupported(missing: string, cause?: unknown): PluginError {
    return new PluginError(`Hardhat ${this.version} is not supported, as it has no ${missing}`, { cause });
  }
}

/** Hardhat runs only if it is the one that the current folder resolves. A workspace may hoist the plugin beside another. */
export function findHardhat(): Installation {
  let entry: string;
  try {
    entry = require_.resolve("hardhat", { paths: [process.cwd(), __dirname] });
  } catch (cause) {
    throw new PluginError(`Hardhat is not installed in ${process.cwd()}: run npm install --save-dev hardhat`, { cause });
  }
  // Early versions of Hardhat 3 do not export their package.json.
  let root = dirname(entry);
  while (!existsSync(join(root, "package.json")) && root !== dirname(root)) root = dirname(root);
  const hardhat = new Installation(root, (require_(join(root, "package.json")) as { version: string }).version);
  if (hardhat.major !== 2 && hardhat.major !== 3)
    throw new PluginError(`Hardhat ${hardhat.version} is not supported: use Hardhat 2 or 3`);
  return hardhat;
}
