// Only compiled, never run.
import ganache, { server, type EthereumProvider, type Server } from "devnode";

export const own: EthereumProvider = ganache.provider();
export const served: Server = server({ server: { port: 8545 } });
