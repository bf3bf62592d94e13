const LEAST_SPACE = 64 * 1024;

/**
 * Finds the bodies in a stream of HTTP messages, of which only one is under way at a time.
 * All of them share one buffer, because fresh memory for a large reply costs as much as the node's work on it.
 */
export class HttpReader {
  #buffer = Buffer.allocUnsafe(2 * LEAST_SPACE);
  #received = 0;
  #body?: { start: number; end: number };

  /** Where the next bytes are to go. */
  space(): Buffer {
    const needed = (this.#body?.end ?? this.#received) + LEAST_SPACE;
    if (needed > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer.subarray(0, this.#received)], 2 * needed);
    return this.#received ? this.#buffer.subarray(this.#received) : this.#buffer;
  }

  /** The body that `length` more bytes complete, if they do. The next message overwrites it. */
  advance(length: number): Buffer | undefined {
    this.#received += length;
    const body = (this.#body ??= locateBody(this.#buffer.subarray(0, this.#received)));
    if (!body || this.#received < body.end) return undefined;
    this.#received = 0;
    this.#body = undefined;
    return this.#buffer.subarray(body.start, body.end);
  }
}

function locateBody(message: Buffer) {
  const blank = message.indexOf("\r\n\r\n");
  if (blank < 0) return undefined;
  const length = /\ncontent-length: *(\d+)/i.exec(message.toString("latin1", 0, blank));
  if (!length) throw new Error("an HTTP message has no Content-Length");
  return { start: blank + 4, end: blank + 4 + Number(length[1]) };
}
