// Declares the parts of Hardhat 3 that the plugin uses. They are not imported, as a project may have Hardhat 2 instead.
import type { ErrorClasses } from "../provider-error.js";
import type { ChainDescriptions, MiningSettings } from "../settings.js";

export interface HookContext {
  config: { chainDescriptors: object; paths: { artifacts: string; cache: string } };
  userConfig: { chainDescriptors?: ChainDescriptions };
  artifacts: {
    getAllBuildInfoIds(): Promise<Iterable<string>>;
    getBuildInfoPath(id: string): Promise<string | undefined>;
    getBuildInfoOutputPath(id: string): Promise<string | undefined>;
  };
}

/** The resolved config of an `edr-simulated` network. Early versions of Hardhat 3 lack the optional fields. */
export interface NetworkConfig {
  accounts: object;
  allowBlocksWithSameTimestamp: boolean;
  allowUnlimitedContractSize?: boolean;
  blockGasLimit?: bigint | false;
  chainId: number;
  chainType: string;
  coinbase: Uint8Array;
  forking?: {
    enabled: boolean;
    url: { getUrl(): Promise<string> };
    blockNumber?: bigint;
    httpHeaders?: Record<string, string>;
  };
  gasEstimationMode?: "topLevelSuccess" | "noInternalOutOfGas";
  hardfork: string;
  initialBaseFeePerGas?: bigint;
  initialDate: string | Date;
  loggingEnabled: boolean;
  minGasPrice: bigint;
  mining: MiningSettings;
  networkId: number;
  throwOnCallFailures: boolean;
  throwOnTransactionFailures: boolean;
  transactionGasCap?: bigint | false;
}

export interface RpcRequest {
  jsonrpc: "2.0";
  id: number | string;
  method: string;
  params?: unknown;
}

export interface RpcResponse {
  jsonrpc: "2.0";
  id: number | string | null;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

/** Runs a request through the `onRequest` hooks of all plugins, the last of which calls `answer`. */
export type RequestHooks = (request: RpcRequest, answer: (request: RpcRequest) => Promise<RpcResponse>) => Promise<RpcResponse>;

export interface CreateParameters {
  chainDescriptors: object;
  networkConfig: NetworkConfig;
  jsonRpcRequestWrapper?: RequestHooks;
  contractDecoder?: object;
  coverageConfig?: object;
  gasReportConfig?: object;
  verbosity?: number;
}

export interface OwnProviderClass {
  prototype: object;
  create: (parameters: CreateParameters) => Promise<object>;
  createContractDecoder?: (builds: { buildInfos: object[]; ignoreContracts: boolean }) => Promise<object>;
}

export interface Errors extends ErrorClasses {
  InternalCallOutOfGasError?: new () => Error;
}

export interface AccountDerivation {
  hardhatAccountsToEdrOwnedAccounts: (accounts: object) => Promise<{ secretKey: string; balance: bigint }[]>;
}
