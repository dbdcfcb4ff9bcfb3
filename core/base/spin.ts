/** A core that has gone to sleep wakes slowly, so a worker stays awake through short waits. */
import { host } from "../../ffi/host/host.ts";

/** An answer from a worker that has a core takes less than this. */
const LEAST_MS = 0.5;
/** Workers with equal shards finish within this share of their work of each other. */
const SHARE_OF_WORK = 0.25;
const MOST_MS = 20;
const MOST_SKIPPED = 127;

/**
 * Spins while that pays. A wait that outlasts its spin suggests that the cores are shared, where
 * spinning keeps the awaited worker from running. Each such wait doubles how many of the next ones
 * go without a spin, and each spin that pays halves it.
 */
export class Spinner {
  #workingSince = Infinity;
  #backoff = 0;
  #toSkip = 0;

  constructor(
    private readonly now: () => number = () => performance.now(),
    private readonly soon: (turn: () => void) => void = host.soon,
  ) {}

  /** May keep the event loop turning while `work` is pending. */
  async wait<T>(work: Promise<T>): Promise<T> {
    const start = this.now();
    const worked = Math.max(start - this.#workingSince, 0);
    const deadline = start + Math.min(LEAST_MS + SHARE_OF_WORK * worked, MOST_MS);
    const spins = this.#toSkip === 0;
    let pending = true;
    const turn = (): void => {
      if (pending && this.now() < deadline) this.soon(turn);
    };
    if (spins) turn();
    try {
      return await work;
    } finally {
      pending = false;
      this.#workingSince = this.now();
      if (!spins) this.#toSkip--;
      else if (this.#workingSince <= deadline) this.#backoff >>= 1;
      else this.#toSkip = this.#backoff = Math.min(2 * this.#backoff + 1, MOST_SKIPPED);
    }
  }
}

let spinner: Spinner | undefined;

/** Waits with the one {@link Spinner} of this process. */
export function spinning<T>(work: Promise<T>): Promise<T> {
  return (spinner ??= new Spinner()).wait(work);
}
