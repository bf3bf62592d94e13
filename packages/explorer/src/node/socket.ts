// JSON-RPC over one WebSocket, at the page's own host and path.
import { messageOf } from "../format.ts";

interface Message {
  id?: number;
  method?: string;
  result?: unknown;
  error?: { message: string };
}

interface Listener {
  /** Something on the chain may differ from what was last read. */
  onChange: () => void;
  onConnection: (open: boolean) => void;
}

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;

/** A request that the node never answered. */
export class Disconnected extends Error {
  constructor() {
    super("The node is not connected.");
  }
}

/** Where programs reach the chain that this page shows. */
export const rpcUrl = location.origin + location.pathname.replace(/\/$/, "");

const waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
let socket: WebSocket | undefined;
let lastId = 0;
let changes = 0;

/** Grows whenever what was read from the node may be out of date. */
export const changeCount = (): number => changes;

export function rpc<T = unknown>(method: string, ...params: unknown[]): Promise<T> {
  if (socket?.readyState !== WebSocket.OPEN) return Promise.reject(new Disconnected());
  const id = ++lastId;
  socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
  return new Promise((resolve, reject) => waiting.set(id, { resolve: (result) => resolve(result as T), reject }));
}

/** The reply, or the node's reason for giving none. */
export async function orRefusal<T>(request: Promise<T>): Promise<{ reply: T | null; refusal: string }> {
  try {
    return { reply: await request, refusal: "" };
  } catch (error) {
    if (error instanceof Disconnected) throw error;
    return { reply: null, refusal: messageOf(error) };
  }
}

/** For what a page can do without: a refusal, as under `--no-cheats`, gives null. */
export const optional = async <T>(request: Promise<T>): Promise<T | null> => (await orRefusal(request)).reply;

function settle(id: number, { result, error }: Message): void {
  const request = waiting.get(id);
  waiting.delete(id);
  if (error) request?.reject(new Error(error.message));
  else request?.resolve(result);
}

/** Connects, and does so again whenever the connection ends. */
export function connect(listener: Listener, retryMs = FIRST_RETRY_MS): void {
  socket = new WebSocket(rpcUrl.replace(/^http/, "ws"));
  function onChange(): void {
    changes++;
    listener.onChange();
  }
  socket.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    listener.onConnection(true);
    // The first read follows the subscription, so that no change falls between them.
    rpc("eth_subscribe", "changes").then(onChange, onChange);
  };
  socket.onmessage = ({ data }: MessageEvent<string>) => {
    const message = JSON.parse(data) as Message;
    if (message.method === "eth_subscription") onChange();
    else if (message.id !== undefined) settle(message.id, message);
  };
  socket.onclose = () => {
    for (const { reject } of waiting.values()) reject(new Disconnected());
    waiting.clear();
    listener.onConnection(false);
    setTimeout(() => connect(listener, Math.min(retryMs * 2, LAST_RETRY_MS)), retryMs);
  };
}
