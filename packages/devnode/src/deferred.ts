/** A promise that is settled from outside. If nobody awaits it, its rejection is not reported as unhandled. */
export class Deferred {
  /** Rejects the promise if it is given an error, and resolves it otherwise. */
  settle!: (error?: Error) => void;

  readonly promise = new Promise<void>((resolve, reject) => {
    this.settle = (error) => (error ? reject(error) : resolve());
  });

  constructor() {
    this.promise.catch(() => {});
  }
}
