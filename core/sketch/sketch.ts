/** The weighted quantile sketch: from raw features to their cuts. */
import { kernels } from "../../ffi/kernels.ts";
import { release } from "../../ffi/memory.ts";
import { type Context, MIB } from "../base/context.ts";
import { fixedPointScale, keyToFloat } from "../base/float.ts";
import type { Features } from "../data/features.ts";
import type { Schema } from "../data/schema.ts";
import type { Shard } from "../data/shard.ts";
import { chooseBins, type Summary } from "./choose_bins.ts";
import type { Cuts } from "./cuts.ts";
import { Distribution } from "./distribution.ts";
import type { RowList } from "./row_list.ts";
import { type SortedColumns, type SortedGroup, sortGroups } from "./sorted_columns.ts";

/** Row weights as whole numbers, whose sums are exact in any order. */
interface Weights {
  /** Undefined when every row weighs 1. */
  readonly rows?: Float64Array;
  readonly total: number;
}

/** The lowest value of each bin of some features, one feature after another. */
interface Part {
  readonly features: readonly number[];
  readonly lows: Float32Array;
}

/** Choosing a feature's bins takes a few objects, which are cheap only while they die young. */
const FEATURES_AT_ONCE = 1024;

/** A group may always take this much. */
const SMALL_BYTES = 4 * MIB;

export class Sketch {
  #kept: SortedGroup[] | undefined;
  #totals = new Float64Array(0);

  /** With `reusable`, the sorted columns are kept, so that each further `cuts` is one pass. */
  constructor(
    private readonly features: Features,
    private readonly schema: Schema,
    private readonly shard: Shard,
    private readonly context: Context,
    private readonly reusable = false,
  ) {}

  /** The cuts that the listed rows would have alone. The other rows can be binned by them too. */
  async cuts(maxBin: number, list: RowList): Promise<Cuts> {
    const weights = await this.#wholeWeights(list);
    const all = this.schema.features;
    const counts = new Uint32Array(all.length);
    const parts: Part[] = [];
    let highestBin = 0;
    all.forEach((feature, i) => {
      if (feature.kind !== "category") return;
      counts[i] = feature.categories!.length;
      highestBin = Math.max(highestBin, counts[i]);
      parts.push({ features: [i], lows: new Float32Array(counts[i]).map((_, code) => code) });
    });
    for (const { features, columns } of narrowed(this.#groups(weights.rows !== undefined))) {
      const summaries = await this.#summarize(columns, weights);
      const lows: number[] = [];
      (await chooseBins(this.context.world, summaries, maxBin)).forEach((keys, i) => {
        for (const key of keys) lows.push(keyToFloat(key));
        counts[features[i]] = keys.length;
        // A row that is not listed still needs a bin for its missing value.
        const full = columns.ends[i] - columns.starts[i] === this.features.rows;
        highestBin = Math.max(highestBin, keys.length - (full ? 1 : 0));
      });
      parts.push({ features, lows: new Float32Array(lows) });
    }
    if (!this.reusable) release(this.#totals);
    const categorical = counts.map((_, i) => +(all[i].kind === "category"));
    return { ...layOut(counts, parts), categorical: new Uint8Array(categorical), highestBin };
  }

  #groups(weighted: boolean): Iterable<SortedGroup> {
    if (this.#kept) return this.#kept;
    const { threads } = this.context;
    const numeric: number[] = [];
    this.schema.features.forEach(({ kind }, i) => {
      if (kind !== "category") numeric.push(i);
    });
    const keep = this.reusable;
    const groupSize = this.#groupSize(weighted);
    const options = { groupSize, withRows: weighted || keep, keep, threads };
    const groups = sortGroups(this.features, numeric, options);
    return keep ? this.#kept = [...groups] : groups;
  }

  /** Workers reduce group by group, so the size of a group follows only what they share. */
  #groupSize(weighted: boolean): number {
    const { batchBytes, spill } = this.context;
    const rows = Math.max(this.shard.largestRows, 1);
    const entryBytes = weighted ? 16 : 4;
    // The bins and gradients of a row will take this much, so sorting need not raise the peak.
    const rowBytes = this.features.columns + 8;
    const bytes = Math.min(batchBytes, Math.max(rows * rowBytes, SMALL_BYTES));
    // Each group of a row-major matrix costs a pass over all of it.
    const least = spill ? 1 : rowBytes >= 8 * entryBytes ? 4 : 2;
    return Math.max(Math.floor(bytes / (rows * entryBytes)), least);
  }

  async #summarize(columns: SortedColumns, weights: Weights): Promise<Summary[]> {
    const { keys, starts, ends } = columns;
    const { threads, world } = this.context;
    let totals: Float64Array | undefined;
    if (weights.rows) {
      if (this.#totals.length < keys.length) this.#totals = new Float64Array(keys.length);
      totals = this.#totals;
      kernels().accumulateWeights({ columns, weights: weights.rows, totals, threads });
    }
    const absentIsZero = this.features.sparse && this.features.absent === 0;
    const distributions = Array.from(starts, (start, i) => {
      const stored = new Distribution(keys, totals, start, ends[i]);
      if (!absentIsZero) return stored;
      return new Distribution(keys, totals, start, ends[i], weights.total - stored.weight);
    });
    const sums = new Float64Array([weights.total].concat(distributions.map((it) => it.weight)));
    await world.allreduce(sums, "sum");
    return distributions.map((distribution, i) => (
      { distribution, total: sums[i + 1], hasMissing: sums[i + 1] < sums[0] }
    ));
  }

  /** No listed row rounds to nothing, so each of their values is in the sketch. */
  async #wholeWeights({ rows: listed, weights, shard }: RowList): Promise<Weights> {
    if (!weights && !listed) return { total: this.features.rows };
    const given = weights ?? new Float32Array(shard.rows).fill(1);
    const largest = new Float32Array(1);
    for (let i = 0; i < given.length; i++) if (given[i] > largest[0]) largest[0] = given[i];
    await this.context.world.allreduce(largest, "max");
    const scale = fixedPointScale(largest[0], shard.totalRows, 50);
    const rows = new Float64Array(this.features.rows);
    let total = 0;
    for (let i = 0; i < given.length; i++) {
      total += rows[listed ? listed[i] : i] = Math.max(1, Math.floor(given[i] * scale));
    }
    return { rows, total };
  }
}

function* narrowed(groups: Iterable<SortedGroup>): Generator<SortedGroup> {
  for (const { features, columns } of groups) {
    for (let first = 0; first < features.length; first += FEATURES_AT_ONCE) {
      const end = first + FEATURES_AT_ONCE;
      const [starts, ends] = [columns.starts, columns.ends].map((it) => it.subarray(first, end));
      yield { features: features.slice(first, end), columns: { ...columns, starts, ends } };
    }
  }
}

/** `counts` has each feature's number of bins. */
function layOut(counts: Uint32Array, parts: readonly Part[]): Pick<Cuts, "offsets" | "lows"> {
  const offsets = new Uint32Array(counts.length + 1);
  counts.forEach((count, feature) => offsets[feature + 1] = offsets[feature] + count + 1);
  const bins = new Float32Array(offsets[counts.length]).fill(Infinity);
  for (const { features, lows } of parts) {
    let at = 0;
    for (const feature of features) {
      for (let bin = 0; bin < counts[feature]; bin++) bins[offsets[feature] + bin] = lows[at++];
    }
  }
  return { offsets, lows: bins };
}
