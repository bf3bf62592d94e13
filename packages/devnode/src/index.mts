// Node would make the whole of index.js the default export, and its own default export a property of that.
import devnode from "./index.js";

export type * from "./index.js";
export { EthereumProvider, Server, ServerStatus, provider, server } from "./index.js";
export default devnode.default;
