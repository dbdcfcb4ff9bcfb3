import { kernels } from "../../../ffi/kernels.ts";
import { scratchArray, scratchWords } from "../../../ffi/memory.ts";
import { wordsFor } from "../../base/bit_set.ts";
import { sumAll } from "../../base/communicator.ts";
import { type Context, MIB } from "../../base/context.ts";
import { spinning } from "../../base/spin.ts";
import type { ResolvedParams } from "../../params/params.ts";
import { binCount, binsOf, categoryWords, thresholdOf } from "../../sketch/cuts.ts";
import type { Page } from "../../sketch/page_store.ts";
import type { Binned } from "../../sketch/pages.ts";
import type { Margins, TreeMethod } from "../method.ts";
import type { Node } from "../node.ts";
import type { SplitRules } from "../split_rules.ts";
import { HistogramPool } from "./histogram_pool.ts";
import { PageRows } from "./page_rows.ts";

/** Nodes whose histograms are made, reduced and searched together. */
class Batch {
  readonly nodes: Node[] = [];
  readonly histograms: number[] = [];
  /** The positions of those that are built from rows. */
  readonly built: number[] = [];
  /** For the others: their parent's histogram, then that of their sibling. */
  readonly subtractions: number[] = [];

  add(node: Node, histogram: number, sibling?: number): void {
    if (sibling === undefined) this.built.push(this.nodes.length);
    else this.subtractions.push(histogram, sibling);
    this.nodes.push(node);
    this.histograms.push(histogram);
  }
}

/**
 * A kept histogram saves a pass over a node's cells, and costs one over its own bins. So bins far
 * beyond the number of cells save nothing; except among workers, where they also save traffic.
 */
function usefulBytes({ pages }: Binned, targets: number, { world }: Context): number {
  if (world.worldSize > 1) return Infinity;
  const cells = pages.shapes.reduce((sum, page) => sum + page.bytes / page.cellBytes, 0);
  const binBytes = 2 * targets * BigInt64Array.BYTES_PER_ELEMENT;
  return Math.max(2 * cells * binBytes, 32 * MIB);
}

/** Finds splits in histograms of binned rows, summed over all pages and workers. */
export class HistMethod implements TreeMethod {
  readonly #pages: PageRows[];
  readonly #pool: HistogramPool;
  readonly #categoryWords: number;
  /** Rows move when their page is next visited, which saves a pass over pages on disk. */
  readonly #undivided: (readonly Node[])[] = [];
  #rules!: SplitRules;

  constructor(
    private readonly binned: Binned,
    targets: number,
    private readonly parameters: ResolvedParams,
    private readonly context: Context,
  ) {
    const { cuts } = binned;
    const widestLevel = 2 ** (Math.min(parameters.max_depth || Infinity, 24) - 1);
    this.#pool = new HistogramPool(
      2 * targets * binCount(cuts),
      widestLevel,
      Math.min(context.histogramBytes, usefulBytes(binned, targets, context)),
    );
    this.#pages = binned.pages.shapes.map((page) => new PageRows(page, context.threads));
    this.#categoryWords = categoryWords(cuts);
  }

  start(root: Node, rules: SplitRules): Promise<void> {
    this.#rules = rules;
    this.#pool.clear();
    const batch = new Batch();
    batch.add(root, this.#pool.take());
    return this.#run(batch);
  }

  divide(parents: readonly Node[]): void {
    this.#undivided.push(parents);
  }

  async searchChildren(parents: readonly Node[]): Promise<void> {
    const pool = this.#pool;
    let batch = new Batch();
    for (const parent of parents) {
      const ofParent = pool.reclaim(parent);
      if (pool.vacant < (ofParent === undefined ? 2 : 1) && batch.nodes.length > 0) {
        await this.#run(batch);
        batch = new Batch();
      }
      // Hessians stand in for row counts, because every worker knows them.
      const [left, right] = parent.children!;
      const [smaller, larger] = left.hessian <= right.hessian ? [left, right] : [right, left];
      const histogram = pool.take();
      batch.add(smaller, histogram);
      if (ofParent === undefined) batch.add(larger, pool.take());
      else batch.add(larger, ofParent, histogram);
    }
    if (batch.nodes.length > 0) await this.#run(batch);
  }

  finish(leaves: readonly Node[], values: Float32Array, into: Margins): Promise<void> {
    return this.#visit((rows) => rows.addLeaves(leaves, values, into));
  }

  #visit(work: (rows: PageRows, page: Page) => void): Promise<void> {
    const undivided = this.#undivided.splice(0);
    return this.binned.pages.forEach((page, index) => {
      for (const parents of undivided) this.#pages[index].divide(page, parents);
      work(this.#pages[index], page);
    });
  }

  async #run(batch: Batch): Promise<void> {
    const { threads, world } = this.context;
    const pool = this.#pool;
    const nodes = batch.built.map((i) => batch.nodes[i]);
    const histograms = batch.built.map((i) => batch.histograms[i]);
    await this.#visit((rows, page) =>
      rows.accumulate(page, nodes, histograms, this.#rules.gradients, pool.memory)
    );
    const summed = sumAll(world, histograms.map((histogram) => pool.at(histogram)));
    await (this.context.spins ? spinning(summed) : summed);
    const pairs = scratchWords(batch.subtractions);
    kernels().subtractHistograms({ pool: pool.memory, size: pool.size, pairs, threads });

    this.#findSplits(batch);
    const maxDepth = this.parameters.max_depth || Infinity;
    batch.nodes.forEach((node, i) => {
      if (node.split && node.depth + 1 < maxDepth) pool.keep(node, batch.histograms[i]);
      else pool.release(batch.histograms[i]);
    });
  }

  #findSplits({ nodes, histograms }: Batch): void {
    const { cuts, zeroBins } = this.binned;
    const query = this.#rules.query(nodes);
    const sets = scratchArray(Uint32Array, nodes.length * this.#categoryWords);
    kernels().findSplits({
      nodes: query.nodes,
      found: query.found,
      pool: this.#pool.memory,
      histograms: scratchWords(histograms),
      offsets: cuts.offsets,
      categorical: cuts.categorical,
      zeroBins,
      maxCatToOnehot: this.parameters.max_cat_to_onehot,
      maxCatThreshold: this.parameters.max_cat_threshold,
      categories: sets,
      threads: this.context.threads,
    });
    this.#rules.accept(
      nodes,
      query,
      this.parameters.gamma,
      ({ index, feature, threshold: bin, defaultLeft }) => {
        if (cuts.categorical[feature]) {
          const start = index * this.#categoryWords;
          const categories = sets.slice(start, start + wordsFor(binsOf(cuts, feature)));
          return { threshold: 0, bin, defaultLeft, categories };
        }
        const threshold = thresholdOf(cuts, feature, bin);
        // Where absent means zero, the default is the way of zero, so any reader of the model agrees.
        return { threshold, bin, defaultLeft: zeroBins.length > 0 ? 0 < threshold : defaultLeft };
      },
    );
  }
}
