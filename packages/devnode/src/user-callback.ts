/** Calls a function of the user's. If it throws, the error becomes an uncaught exception and the caller continues. */
export function invokeCallback<Args extends unknown[]>(callback: (...args: Args) => unknown, ...args: Args): void {
  try {
    callback(...args);
  } catch (error) {
    process.nextTick(() => {
      throw error;
    });
  }
}
