// JSON-RPC over one WebSocket, at the page's own host and path.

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

export function rpc<T = unknown>(method: string, ...params: unknown[]): Promise<T> {
  if (socket?.readyState !== WebSocket.OPEN) return Promise.reject(new Disconnected());
  const id = ++lastId;
  socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
  return new Promise((resolve, reject) => waiting.set(id, { resolve: (result) => resolve(result as T), reject }));
}

/** For what a page can do without: a refusal, as under `--no-cheats`, gives null. */
export async function optional<T>(request: Promise<T>): Promise<T | null> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Disconnected) throw error;
    return null;
  }
}

function settle(id: number, { result, error }: Message): void {
  const request = waiting.get(id);
  waiting.delete(id);
  if (error) request?.reject(new Error(error.message));
  else request?.resolve(result);
}

/** Connects, and does so again whenever the connection ends. */
export function connect(listener: Listener, retryMs = FIRST_RETRY_MS): void {
  socket = new WebSocket(rpcUrl.replace(/^http/, "ws"));
  socket.onopen = () => {
    retryMs = FIRST_RETRY_MS;
    listener.onConnection(true);
    // The first read follows the subscription, so that no change falls between them.
    rpc("eth_subscribe", "changes").then(listener.onChange, listener.onChange);
  };
  socket.onmessage = ({ data }: MessageEvent<string>) => {
    const message = JSON.parse(data) as Message;
    if (message.method === "eth_subscription") listener.onChange();
    else if (message.id !== undefined) settle(message.id, message);
  };
  socket.onclose = () => {
    for (const { reject } of waiting.values()) reject(new Disconnected());
    waiting.clear();
    listener.onConnection(false);
    setTimeout(() => connect(listener, Math.min(retryMs * 2, LAST_RETRY_MS)), retryMs);
  };
}
