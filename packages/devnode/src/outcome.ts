/** The promise of something that nobody may be waiting for: its failure is no unhandled rejection. */
export class Outcome {
  /** With an error, it fails. */
  settle!: (error?: Error) => void;

  readonly promise = new Promise<void>((resolve, reject) => {
    this.settle = (error) => (error ? reject(error) : resolve());
  });

  constructor() {
    this.promise.catch(() => {});
  }
}
