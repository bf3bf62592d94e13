// Loopback ports for programs that must be told theirs before they start.
import { randomInt } from "node:crypto";
import dgram from "node:dgram";
import { once } from "node:events";
import net from "node:net";

/** Below the ports that Linux, macOS and Windows hand out by themselves, so no `listen(0)` or outgoing connection takes one. */
const [FIRST, END] = [20_000, 30_000];

/**
 * A TCP port that is free, and that no other test is given while this process lives.
 *
 * A program binds its port some time after it is chosen. If another took it meanwhile, the test would talk to the wrong node.
 * So the UDP port of the same number is held as a lock, which test files in other processes see too.
 */
export async function freePort(): Promise<number> {
  for (let tries = 1; ; tries++) {
    const port = randomInt(FIRST, END);
    const lock = dgram.createSocket("udp4").unref();
    try {
      await once(lock.bind(port, "127.0.0.1"), "listening");
      const probe = net.createServer().listen(port, "127.0.0.1");
      await once(probe, "listening");
      await once(probe.close(), "close");
      return port;
    } catch (error) {
      lock.close();
      if (tries === 100) throw error;
    }
  }
}
