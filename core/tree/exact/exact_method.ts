import { kernels } from "../../../ffi/kernels.ts";
import { adviseHugePages } from "../../../ffi/memory.ts";
import type { Context } from "../../base/context.ts";
import type { Features } from "../../data/features.ts";
import { keepRows, sortAll, type SortedColumns } from "../../sketch/sorted_columns.ts";
import type { Margins, TreeMethod } from "../method.ts";
import type { Node } from "../node.ts";
import type { SplitRules } from "../split_rules.ts";

/** Rows that the search gathers at a time. docs/tree-methods.md has the measurements. */
const BLOCK_ROWS = 64;
/** A node number, a gradient and a hessian; see zig/exact/record.zig. */
const RECORD_WORDS = 3;

/** Exact greedy: tries every split of every presorted column, a level at a time. */
export class ExactMethod implements TreeMethod {
  readonly #columns: SortedColumns;
  readonly #records: Uint32Array;
  readonly #listedRecords: Uint32Array;
  /** By node number. */
  #parents: number[] = [];
  #rules!: SplitRules;

  /** Splits are searched among the `listed` rows, or else all. Every row follows them to a leaf. */
  constructor(
    private readonly features: Features,
    private readonly context: Context,
    private readonly listed?: Uint32Array,
  ) {
    const columns = sortAll(features, context.threads);
    this.#columns = listed ? keepRows(columns, listed) : columns;
    this.#listedRecords = new Uint32Array(RECORD_WORDS * (listed?.length ?? 0));
    this.#records = adviseHugePages(new Uint32Array(RECORD_WORDS * features.rows));
  }

  start(root: Node, rules: SplitRules): Promise<void> {
    const [pairs] = rules.gradients.targets;
    kernels().startRecords({ pairs, records: this.#records, threads: this.context.threads });
    this.#rules = rules;
    this.#parents = [0];
    return this.#findSplits([root]);
  }

  divide(parents: readonly Node[]): void {
    const used = [...new Set(parents.map(({ split }) => split!.feature))];
    const columns = new Map(used.map((feature, column) => [feature, column]));
    const features = this.features.sparse ? this.features : this.features.pick(used);
    const firstNode = parents[0].id;
    const splits = new Uint32Array(4 * (parents.at(-1)!.id + 1 - firstNode));
    const thresholds = new Float32Array(splits.buffer);
    for (const { id, split, children } of parents) {
      const column = features.sparse ? split!.feature : columns.get(split!.feature)!;
      splits.set([children![0].id, column, Number(split!.defaultLeft)], 4 * (id - firstNode));
      thresholds[4 * (id - firstNode) + 3] = split!.threshold;
      this.#parents.push(id, id);
    }
    for (const { first, block } of features.blocks(0, features.rows)) {
      const records = this.#records.subarray(
        RECORD_WORDS * first,
        RECORD_WORDS * (first + block.rows),
      );
      kernels().routeRecords({ block, records, firstNode, splits, threads: this.context.threads });
    }
  }

  searchChildren(parents: readonly Node[]): Promise<void> {
    return this.#findSplits(parents.flatMap(({ children }) => children!));
  }

  finish(leaves: readonly Node[], leafValues: Float32Array, into: Margins): void {
    // Rows stay in nodes that pruning has removed, and take the value of the leaf above.
    const ofLeaves = new Map(leaves.map(({ id }, i) => [id, leafValues[i]]));
    const values = new Float32Array(this.#parents.length);
    this.#parents.forEach((parent, id) => values[id] = ofLeaves.get(id) ?? values[parent]);
    const { threads } = this.context;
    kernels().addNodeValues({
      ...into,
      output: into.firstOutput,
      records: this.#records,
      values,
      threads,
    });
  }

  /** The search takes a record without an entry for a missing value, so it must see no other row. */
  #searchedRecords(): Uint32Array {
    const { listed } = this;
    if (!listed) return this.#records;
    const [from, to] = [this.#records, this.#listedRecords];
    for (let i = 0, at = 0; i < listed.length; i++) {
      for (let word = 0; word < RECORD_WORDS; word++) {
        to[at++] = from[RECORD_WORDS * listed[i] + word];
      }
    }
    return to;
  }

  /** `level` has consecutive numbers. */
  #findSplits(level: readonly Node[]): Promise<void> {
    const query = this.#rules.query(level);
    kernels().findExactSplits({
      ...query,
      firstNode: level[0]?.id ?? 0,
      columns: this.#columns,
      records: this.#searchedRecords(),
      absentIsZero: this.features.sparse && this.features.absent === 0,
      blockRows: BLOCK_ROWS,
      threads: this.context.threads,
    });
    // A weak split may lead to a strong one, so gamma waits until the tree is pruned.
    this.#rules.accept(level, query, 0, (found) => ({ ...found, bin: 0 }));
    return Promise.resolve();
  }
}
