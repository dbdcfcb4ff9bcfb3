import { kernels } from "../../../ffi/kernels.ts";
import type { Page, PageShape } from "../../data/pages.ts";
import type { Gradients } from "../gradients.ts";
import type { Margins } from "../method.ts";
import type { Node } from "../node.ts";

/** The rows of one page, in an order where those of each node lie together. */
export class PageRows {
  #order: Uint32Array;
  #spare: Uint32Array;
  /** By node number: where its rows start and end in the order. */
  readonly #starts = [0];
  readonly #ends: number[];

  constructor(private readonly page: PageShape, private readonly threads: number) {
    this.#order = new Uint32Array(page.rows).map((_, row) => row);
    this.#spare = new Uint32Array(page.rows);
    this.#ends = [page.rows];
  }

  /** Adds the rows of each node to the histogram with the same position in `slots`. */
  accumulate(
    page: Page,
    nodes: readonly Node[],
    slots: readonly number[],
    { targets, scale }: Gradients,
    pool: BigInt64Array,
  ): void {
    const { threads } = this;
    const jobs = new Uint32Array(3 * nodes.length);
    targets.forEach((all, target) => {
      nodes.forEach(({ id }, i) => {
        jobs[3 * i] = this.#starts[id];
        jobs[3 * i + 1] = this.#ends[id];
        jobs[3 * i + 2] = slots[i] * targets.length + target;
      });
      const pairs = all.subarray(2 * page.firstRow, 2 * (page.firstRow + page.rows));
      const [order, clear] = [this.#order, page.firstRow === 0];
      kernels().histograms({ page, pairs, scale, order, nodes: jobs, pool, clear, threads });
    });
  }

  divide(page: Page, parents: readonly Node[]): void {
    const { threads } = this;
    const sizes = parents.map(({ split }) => split!.categories?.length ?? 0);
    const categories = new Uint32Array(sizes.reduce((sum, size) => sum + size, 0));
    const splits = new Uint32Array(7 * parents.length);
    let word = 0;
    parents.forEach(({ id, split }, i) => {
      const { feature, bin, defaultLeft } = split!;
      const rows = [this.#starts[id], this.#ends[id]];
      splits.set([rows[0], rows[1], feature, bin, +defaultLeft, word, sizes[i]], 7 * i);
      if (split!.categories) categories.set(split!.categories, word);
      word += sizes[i];
    });
    const middles = new Uint32Array(parents.length);
    const [order, spare] = [this.#order, this.#spare];
    kernels().partition({ page, splits, categories, order, spare, middles, threads });
    parents.forEach(({ id, children }, i) => {
      const [left, right] = children!;
      this.#starts[left.id] = this.#starts[id];
      this.#ends[left.id] = this.#starts[right.id] = middles[i];
      this.#ends[right.id] = this.#ends[id];
    });
  }

  /** Also puts all rows back in the root. */
  addLeaves(nodes: readonly Node[], values: Float32Array, into: Margins): void {
    const { page: { firstRow, rows }, threads } = this;
    const { outputs, firstOutput } = into;
    const leaves = new Uint32Array(nodes.flatMap(({ id }) => [this.#starts[id], this.#ends[id]]));
    const margins = into.margins.subarray(firstRow * outputs, (firstRow + rows) * outputs);
    const [order, nextOrder] = [this.#order, this.#spare];
    kernels().addLeaves({
      order,
      leaves,
      values,
      margins,
      outputs,
      firstOutput,
      nextOrder,
      threads,
    });
    [this.#order, this.#spare] = [nextOrder, order];
  }
}
