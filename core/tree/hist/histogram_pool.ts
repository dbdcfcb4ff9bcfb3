import { MIB } from "../../base/context.ts";
import { DataError } from "../../base/errors.ts";
import type { Node } from "../node.ts";

/** Two histograms must fit one typed array in every runtime. */
const LARGEST_HISTOGRAM_BYTES = 1024 * MIB;

/** Room for a bounded number of histograms, which go by their numbers. Those that are kept for later can be given up. */
export class HistogramPool {
  /** The system commits its pages only when they are first written. */
  readonly memory: BigInt64Array;
  readonly #capacity: number;
  readonly #kept = new Map<Node, number>();
  /** A stack, so that the histograms in use are those most likely to be in cache. */
  #free: number[] = [];
  #untouched = 0;

  /** `size` counts the integers in one histogram. `wanted` is how many a tree can use at most. */
  constructor(readonly size: number, wanted: number, budgetBytes: number) {
    const bytes = size * BigInt64Array.BYTES_PER_ELEMENT;
    if (bytes > LARGEST_HISTOGRAM_BYTES) {
      throw new DataError(
        `One histogram would take ${Math.ceil(bytes / MIB)} MiB, and the limit is ` +
          `${
            LARGEST_HISTOGRAM_BYTES / MIB
          } MiB. Lower max_bin, or use fewer features or categories.`,
        { code: "too_large" },
      );
    }
    this.#capacity = Math.max(2, Math.min(wanted, Math.floor(budgetBytes / bytes)));
    this.memory = new BigInt64Array(this.#capacity * size);
  }

  /** How many histograms can be taken without giving up a kept histogram. */
  get vacant(): number {
    return this.#free.length + this.#capacity - this.#untouched;
  }

  at(histogram: number): BigInt64Array {
    return this.memory.subarray(histogram * this.size, (histogram + 1) * this.size);
  }

  /** When none is vacant, the histogram kept longest is given up, to be built again if needed. */
  take(): number {
    if (this.vacant > 0) return this.#free.pop() ?? this.#untouched++;
    const [oldest] = this.#kept.keys();
    return this.reclaim(oldest)!;
  }

  release(histogram: number): void {
    this.#free.push(histogram);
  }

  keep(node: Node, histogram: number): void {
    this.#kept.set(node, histogram);
  }

  /** Takes back a node's histogram, if it is still kept. */
  reclaim(node: Node): number | undefined {
    const histogram = this.#kept.get(node);
    this.#kept.delete(node);
    return histogram;
  }

  clear(): void {
    this.#kept.clear();
    this.#free = [];
    this.#untouched = 0;
  }
}
