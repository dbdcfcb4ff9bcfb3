import { ZERO_KEY } from "../base/float.ts";
import { firstAbove } from "../base/search.ts";

/** Above the key of every float. */
export const NO_KEY = 2 ** 32 - 1;

/** How one feature's whole-number weights lie over its keys, among this worker's rows. */
export class Distribution {
  /** The weight of all present values. */
  readonly weight: number;

  /**
   * `keys` are sorted from `start` to `end`. `totals` has their running weights, or is undefined
   * when each weighs 1. `zeroWeight` is for zeros that sparse data leaves out.
   */
  constructor(
    private readonly keys: Uint32Array,
    private readonly totals: Float64Array | undefined,
    private readonly start: number,
    private readonly end: number,
    private readonly zeroWeight = 0,
  ) {
    this.weight = this.#weightBefore(end) + zeroWeight;
  }

  /** The weight of the values up to and including `key`. */
  weightUpTo(key: number): number {
    return this.#weightBefore(this.#after(key)) + (key >= ZERO_KEY ? this.zeroWeight : 0);
  }

  /** The least key above `key` that has any weight, or NO_KEY. */
  next(key: number): number {
    const { totals, end } = this;
    let at = this.#after(key);
    const passed = this.#weightBefore(at);
    if (totals && at < end && totals[at] === passed) at = firstAbove(totals, at, end, passed);
    const stored = at < end ? this.keys[at] : NO_KEY;
    return this.zeroWeight > 0 && key < ZERO_KEY ? Math.min(stored, ZERO_KEY) : stored;
  }

  /** The least key at which `weightUpTo` reaches `weight`, which is from 1 to the whole weight. */
  keyAt(weight: number): number {
    if (this.zeroWeight > 0 && weight > this.weightUpTo(ZERO_KEY - 1)) {
      if (weight <= this.weightUpTo(ZERO_KEY)) return ZERO_KEY;
      weight -= this.zeroWeight;
    }
    const { totals, start, end } = this;
    return this.keys[totals ? firstAbove(totals, start, end, weight - 1) : start + weight - 1];
  }

  #after(key: number): number {
    return firstAbove(this.keys, this.start, this.end, key);
  }

  #weightBefore(at: number): number {
    return this.totals && at > this.start ? this.totals[at - 1] : at - this.start;
  }
}
