// This is the entry point for `import`. Without it, Node would make all exports of index.js the default export, and the
// real default export would be a property of that.
import devnode from "./index.js";

export type * from "./index.js";
export { EthereumProvider, Server, ServerStatus, provider, server } from "./index.js";
export default devnode.default;
