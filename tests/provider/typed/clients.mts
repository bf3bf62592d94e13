// This file is only compiled. Client libraries take both types of provider without a cast.
import ganache, { type TypedProvider } from "devnode";
import { BrowserProvider } from "ethers";
import { createPublicClient, custom, type Hash } from "viem";
import web3v1 from "web3-1";
import { Web3 } from "web3-4";

/** This is `ExternalProvider` of ethers 5, which this suite does not install. */
interface ExternalProvider {
  sendAsync?: (request: Payload, callback: (error: Any, response: Any) => void) => void;
  send?: (request: Payload, callback: (error: Any, response: Any) => void) => void;
  request?: (request: Payload) => Promise<Any>;
}
type Payload = { method: string; params?: Any[] };
type Any = ReturnType<typeof JSON.parse>;

const plain = ganache.provider();
const typed: TypedProvider = plain;

export const forEthers5: ExternalProvider[] = [plain, typed];
export const forEthers6 = [new BrowserProvider(plain), new BrowserProvider(typed)];
export const forWeb3v1 = [new web3v1.default(plain), new web3v1.default(typed)];
export const forWeb3v4 = [new Web3(plain), new Web3(typed)];
export const forViem = [custom(plain), custom(typed)].map((transport) => createPublicClient({ transport }));
export const hashForViem: Hash = await typed.send("eth_sendTransaction", [{}]);
