/** A core that has gone to sleep wakes slowly, so a worker stays awake through short waits. */
import { host } from "../../ffi/host/host.ts";

/** An answer from a worker that has a core takes less than this. */
const LEAST_MS = 0.5;
/** Workers with equal shards finish within this share of their work of each other. */
const SHARE_OF_WORK = 0.5;
const MOST_MS = 20;
/** A longer turn of the event loop has moved data, or has lacked a core, rather than spun. */
const IDLE_TURN_MS = 0.0625;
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
    let last = this.now();
    const worked = Math.max(last - this.#workingSince, 0);
    let left = Math.min(LEAST_MS + SHARE_OF_WORK * worked, MOST_MS);
    const spins = this.#toSkip === 0;
    let pending = true;
    const turn = (): void => {
      if (!pending) return;
      const now = this.now();
      left -= Math.min(now - last, IDLE_TURN_MS);
      last = now;
      if (left > 0) this.soon(turn);
    };
    if (spins) turn();
    try {
      return await work;
    } finally {
      pending = false;
      this.#workingSince = this.now();
      if (!spins) this.#toSkip--;
      else if (left > 0) this.#backoff >>= 1;
      else this.#toSkip = this.#backoff = Math.min(2 * this.#backoff + 1, MOST_SKIPPED);
    }
  }
}

let spinner: Spinner | undefined;

/** Waits with the one {@link Spinner} of this process. */
export function spinning<T>(work: Promise<T>): Promise<T> {
  return (spinner ??= new Spinner()).wait(work);
}
