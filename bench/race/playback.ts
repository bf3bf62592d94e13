// A worker that answers each HTTP request with the next of some recorded replies, round and round.
import { once } from "node:events";
import net, { type AddressInfo } from "node:net";
import { answer } from "../nodes/worker.ts";
import { HttpReader } from "../rpc/http-reader.ts";

await answer(async (tape: Buffer[]) => {
  const head = (length: number) => Buffer.from(`HTTP/1.1 200 OK\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n`);
  const replies = tape.map((body) => Buffer.concat([head(body.length), body]));
  const server = net.createServer({ noDelay: true }, (socket) => {
    const reader = new HttpReader();
    let played = 0;
    socket.on("error", () => socket.destroy());
    socket.on("data", (chunk: Buffer) => {
      if (reader.advance(chunk.copy(reader.space()))) socket.write(replies[played++ % replies.length] ?? "");
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: (server.address() as AddressInfo).port };
});
