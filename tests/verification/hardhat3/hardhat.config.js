import verify from "@nomicfoundation/hardhat-verify";

const { API_URL, CHAIN_ID, RPC_URL, SOLC_VERSION, SOLJSON } = process.env;

// The compiler comes from npm, so Hardhat downloads nothing.
const compiler = { version: SOLC_VERSION.split("+")[0], path: SOLJSON, settings: { evmVersion: "cancun", optimizer: { enabled: true } } };

export default {
  plugins: [verify],
  solidity: { profiles: { default: compiler, production: compiler } },
  networks: { devnode: { type: "http", url: RPC_URL } },
  chainDescriptors: {
    [CHAIN_ID]: { name: "devnode", blockExplorers: { etherscan: { url: API_URL, apiUrl: `${API_URL}/v2/api` } } },
  },
  verify: { etherscan: { apiKey: "unused" }, sourcify: { apiUrl: `${API_URL}/sourcify` } },
};
