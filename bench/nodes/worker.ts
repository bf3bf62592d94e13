// A script of ours in a process of its own, so that its time and memory are not the client's.
import { fork } from "node:child_process";
import { once } from "node:events";
import { adopt } from "./lifetime.ts";

export function startWorker(script: URL) {
  const child = fork(script, { serialization: "advanced" });
  const ended = adopt(child, "SIGTERM");
  return {
    /** Sends a question, and waits for the one answer. */
    async ask<Answer>(question: object): Promise<Answer> {
      child.send(question);
      const messages = await Promise.race([once(child, "message"), ended]);
      if (!messages) throw new Error(`${script.pathname} ended without an answer`);
      return messages[0] as Answer;
    },
    async stop(): Promise<void> {
      child.kill("SIGTERM");
      await ended;
    },
  };
}

/** The worker's side of one `ask`. */
export async function answer<Question>(work: (question: Question) => Promise<object>): Promise<void> {
  const [question] = (await once(process, "message")) as [Question];
  process.send?.(await work(question));
}
