import { NONE } from "../../../../ffi/kernels.ts";
import { adviseHugePages } from "../../../../ffi/memory.ts";

/** 32 MiB. */
const MOST_VALUES = 1 << 22;

/** Memory for the numbers of a batch. The next batch uses it again, unless columns keep it. */
export class ValueRoom {
  #free: Float64Array = NONE.f64;
  #kept = 0;

  /**
   * With `shared`, batches are cut from ever larger arrays. The system fills those in a fraction
   * of the time, but none is freed while one of its batches lives.
   */
  constructor(private readonly shared: boolean) {}

  take(length: number): Float64Array {
    if (length > this.#free.length) {
      const ahead = this.shared ? Math.min(Math.floor(this.#kept / 4), MOST_VALUES) : 0;
      this.#free = adviseHugePages(new Float64Array(Math.max(length, ahead)));
    }
    return this.#free.subarray(0, length);
  }

  /** Gives away the values that were taken last. */
  keep({ length }: Float64Array): void {
    this.#free = this.#free.subarray(length);
    this.#kept += length;
  }
}
