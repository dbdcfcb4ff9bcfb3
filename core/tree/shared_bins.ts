import type { Context } from "../base/context.ts";
import type { Features } from "../data/features.ts";
import type { Schema } from "../data/schema.ts";
import type { Shard } from "../data/shard.ts";
import { binFeatures, type Binned } from "../sketch/pages.ts";
import type { RowList } from "../sketch/row_list.ts";
import { Sketch } from "../sketch/sketch.ts";

/** The features of one dataset, and the work on them that all its folds and trials share. */
export class SharedBins {
  readonly #byMaxBin = new Map<number, Binned>();
  #sorted: Sketch | undefined;

  /** `shard` is that of all rows, and `weighted` lists those that have weight. */
  constructor(
    readonly features: Features,
    readonly schema: Schema,
    private readonly shard: Shard,
    private readonly weighted: RowList,
    private readonly context: Context,
  ) {}

  /** All rows, cut by row weight. It is made once for each `maxBin`. */
  async byWeight(maxBin: number): Promise<Binned> {
    const { features, schema, shard, weighted, context } = this;
    if (!this.#byMaxBin.has(maxBin)) {
      const cuts = await new Sketch(features, schema, shard, context).cuts(maxBin, weighted);
      this.#byMaxBin.set(maxBin, binFeatures(features, cuts, context));
    }
    return this.#byMaxBin.get(maxBin)!;
  }

  /** All rows, cut anew for those of `list`. Only the sorted columns are shared. */
  async recut(maxBin: number, list: RowList): Promise<Binned> {
    const { features, schema, shard, context } = this;
    this.#sorted ??= new Sketch(features, schema, shard, context, !context.spill);
    return binFeatures(features, await this.#sorted.cuts(maxBin, list), context);
  }
}
