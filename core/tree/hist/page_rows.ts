import { kernels, NONE } from "../../../ffi/kernels.ts";
import { adviseHugePages, scratchArray, scratchWords } from "../../../ffi/memory.ts";
import type { Page, PageShape } from "../../sketch/page_store.ts";
import type { Gradients } from "../gradients.ts";
import type { Margins } from "../method.ts";
import type { Node } from "../node.ts";

/** Two halves, of which the first has the rows of a root. */
export function rowOrder({ rows }: Pick<PageShape, "rows">): Uint32Array {
  const order = adviseHugePages(new Uint32Array(2 * rows));
  for (let row = 0; row < rows; row++) order[row] = row;
  return order;
}

/** The rows of one page, in an order where those of each node lie together. */
export class PageRows {
  /** Two halves. The children of a node lie where it does, but in the other half. */
  readonly #order: Uint32Array;
  /** By node number: where its rows start and end in the order. */
  readonly #starts = [0];
  readonly #ends: number[];

  constructor(private readonly page: PageShape, private readonly threads: number) {
    this.#order = rowOrder(page);
    this.#ends = [page.rows];
  }

  /** Adds the rows of each node to the histogram with the same position in `histograms`. */
  accumulate(
    page: Page,
    nodes: readonly Node[],
    histograms: readonly number[],
    { targets, scale, grid }: Gradients,
    pool: BigInt64Array,
  ): void {
    const { threads } = this;
    const jobs = scratchArray(Uint32Array, 3 * nodes.length);
    targets.forEach((all, target) => {
      nodes.forEach(({ id }, i) => {
        jobs[3 * i] = this.#starts[id];
        jobs[3 * i + 1] = this.#ends[id];
        jobs[3 * i + 2] = histograms[i] * targets.length + target;
      });
      const pairs = all.subarray(2 * page.firstRow, 2 * (page.firstRow + page.rows));
      const [order, clear] = [this.#order, page.firstRow === 0];
      kernels().histograms({ page, pairs, scale, grid, order, nodes: jobs, pool, clear, threads });
    });
  }

  divide(page: Page, parents: readonly Node[]): void {
    const words: number[] = [];
    const splits: number[] = [];
    for (const { id, split } of parents) {
      const { feature, bin, defaultLeft, categories: set = NONE.u32 } = split!;
      const [start, end] = [this.#starts[id], this.#ends[id]];
      splits.push(start, end, feature, bin, +defaultLeft, words.length, set.length);
      for (let i = 0; i < set.length; i++) words.push(set[i]);
    }
    const lefts = scratchArray(Uint32Array, parents.length);
    kernels().partition({
      page,
      splits: scratchWords(splits),
      categories: scratchWords(words),
      order: this.#order,
      lefts,
      threads: this.threads,
    });
    parents.forEach(({ id, depth, children }, i) => {
      const [left, right] = children!;
      const shift = depth % 2 === 0 ? page.rows : -page.rows;
      this.#starts[left.id] = this.#starts[id] + shift;
      this.#ends[left.id] = this.#starts[right.id] = this.#starts[left.id] + lefts[i];
      this.#ends[right.id] = this.#ends[id] + shift;
    });
  }

  /** Also puts all rows back in the root. */
  addLeaves(nodes: readonly Node[], values: Float32Array, into: Margins): void {
    const { page: { firstRow, rows }, threads } = this;
    const { outputs, firstOutput } = into;
    const leaves = scratchArray(Uint32Array, 2 * nodes.length);
    nodes.forEach(({ id }, i) => {
      leaves[2 * i] = this.#starts[id];
      leaves[2 * i + 1] = this.#ends[id];
    });
    const margins = into.margins.subarray(firstRow * outputs, (firstRow + rows) * outputs);
    const order = this.#order;
    kernels().addLeaves({ order, leaves, values, margins, outputs, firstOutput, threads });
  }
}
