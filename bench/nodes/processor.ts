// A process's processor time in milliseconds, of all its threads, in user space and in the kernel.
import { readFileSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** The unit of the times in /proc/PID/stat. */
const TICK = 10;
/** Linux adds to a thread's time when the thread sleeps or the timer fires, so a reading first lets the node fall idle. */
const SETTLE = 5;

export interface Reading {
  /** Exact to the nanosecond, but only of the threads that are alive. */
  threads: Map<string, number>;
  /** Includes the threads that have ended, but is the sum of two times that are each rounded down to a tick. */
  total: number;
}

const AT_SPAWN: Reading = { threads: new Map(), total: 0 };

export async function readProcessor(pid: number): Promise<Reading> {
  await sleep(SETTLE);
  const threads = new Map<string, number>();
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    try {
      threads.set(thread, parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")) / 1e6);
    } catch (error) {
      // The thread has just ended, or the kernel keeps no schedstat. The total covers both.
      if (!["ENOENT", "ESRCH"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  // The program's name, in parentheses, may hold spaces. utime and stime are the 12th and 13th fields after it.
  const [user, kernel] = stat.slice(stat.lastIndexOf(")") + 2).split(" ").slice(11, 13);
  return { threads, total: (Number(user) + Number(kernel)) * TICK };
}

/** The time used since `earlier`. It is the threads' sum, unless the total shows work by threads that have ended. */
export async function processorTime(pid: number, earlier = AT_SPAWN): Promise<number> {
  const now = await readProcessor(pid);
  const exact = [...now.threads].reduce((sum, [thread, used]) => sum + used - (earlier.threads.get(thread) ?? 0), 0);
  const coarse = now.total - earlier.total;
  return !now.threads.size || coarse - exact > 2 * TICK ? coarse : exact;
}
