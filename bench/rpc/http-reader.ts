/** Finds the bodies in a stream of HTTP messages, of which only one is under way at a time. */
export class HttpReader {
  #chunks: Buffer[] = [];
  #received = 0;
  #body?: { start: number; end: number };

  /** The body that `chunk` completes, if it does. */
  push(chunk: Buffer): Buffer | undefined {
    this.#chunks.push(chunk);
    this.#received += chunk.length;
    this.#body ??= locateBody(this.#joined(chunk));
    if (!this.#body || this.#received < this.#body.end) return undefined;
    const body = this.#joined(chunk).subarray(this.#body.start);
    this.#chunks = [];
    this.#received = 0;
    this.#body = undefined;
    return body;
  }

  #joined(last: Buffer): Buffer {
    return this.#chunks.length === 1 ? last : Buffer.concat(this.#chunks, this.#received);
  }
}

function locateBody(message: Buffer) {
  const blank = message.indexOf("\r\n\r\n");
  if (blank < 0) return undefined;
  const length = /\ncontent-length: *(\d+)/i.exec(message.toString("latin1", 0, blank));
  if (!length) throw new Error("an HTTP message has no Content-Length");
  return { start: blank + 4, end: blank + 4 + Number(length[1]) };
}
