/** A dataset to train on, with all that its folds and trials share. */
import { DataError, warn, type WarningHandler } from "../base/errors.ts";
import { bind } from "../data/bind.ts";
import { type DatasetData, gather, takeRows } from "../data/dataset_data.ts";
import { warnOfFeatures } from "../data/feature_warnings.ts";
import { schemaOf } from "../data/infer_schema.ts";
import type { Schema } from "../data/schema.ts";
import { locateShard, type Shard } from "../data/shard.ts";
import { refuseMissing } from "../data/sparse.ts";
import type { Model } from "../model/model.ts";
import { layOut } from "../score/lay_out.ts";
import type { RowList } from "../sketch/row_list.ts";
import { addConventions } from "../table/conventions.ts";
import { SharedBins } from "../tree/shared_bins.ts";
import type { Plan } from "./plan.ts";
import { agree } from "./workers/agree_on_data.ts";

export class TrainingSet {
  #bins: SharedBins | undefined;

  private constructor(
    readonly data: DatasetData,
    readonly schema: Schema,
    readonly shard: Shard,
    /** The rows that have weight. The others count for nothing. */
    readonly weighted: RowList,
    /** A model to add rounds to. */
    readonly continued: Model | undefined,
    private readonly plan: Plan,
  ) {}

  static async open(data: DatasetData, plan: Plan, continued?: Model): Promise<TrainingSet> {
    plan.signal?.throwIfAborted();
    const shard = await locateShard(plan.context.world, data.rows);
    if (shard.totalRows === 0) {
      throw new DataError(`${data.source} has no rows to train on.`, { code: "no_rows" });
    }
    if (data.features.length === 0) {
      throw new DataError(`${data.source} has no features.`, { code: "missing_column" });
    }
    const weighted = data.weights ? await listWeighted(data, plan) : { shard };
    const schema = continued
      ? continuedSchema(continued, data)
      : weighted.shard.totalRows < shard.totalRows
      ? await schemaOfRows(data, weighted.rows, plan)
      : schemaOf(data);
    return new TrainingSet(data, schema, shard, weighted, continued, plan);
  }

  /** Those of the rising `rows` that have weight. */
  list(rows: Uint32Array): Promise<RowList> {
    return listWeighted(this.data, this.plan, rows);
  }

  /** Binds the features at the first call, so that a bad label is refused before they are read. */
  bins(): SharedBins {
    return this.#bins ??= this.#bind();
  }

  #bind(): SharedBins {
    const { data, schema, plan: { context, onWarning } } = this;
    // A new model lacks only the categories of rows without weight, which is no news.
    const ofBinding: WarningHandler = (message, warning) => {
      if (this.continued || warning.code !== "unseen_category") onWarning(message, warning);
    };
    const features = bind(data, schema, { onWarning: ofBinding });
    if (features.sparse && features.absent === 0) refuseMissing(features.matrix, data.locate);
    if (features.sparse && context.spill) {
      warn(
        onWarning,
        "The memory budget does not cover the entries of sparse data, at 8 bytes each.",
        { code: "over_budget" },
      );
    }
    warnOfFeatures(data, schema, onWarning);
    return new SharedBins(features, schema, this.shard, this.weighted, context);
  }
}

export function allRows(count: number): Uint32Array {
  return new Uint32Array(count).map((_, row) => row);
}

/** The labels, weights, groups and base margins of some rows, or of all, without their features. */
export function rolesOf(data: DatasetData, rows: Uint32Array | undefined): DatasetData {
  const roles: DatasetData = { ...data, features: [], store: { kind: "columns", columns: [] } };
  return rows ? takeRows(roles, rows) : roles;
}

async function listWeighted(
  { rows: count, weights, source }: DatasetData,
  { context: { world } }: Plan,
  among?: Uint32Array,
): Promise<RowList> {
  const rows = weights?.includes(0)
    ? (among ?? allRows(count)).filter((row) => weights[row] > 0)
    : among;
  const shard = await locateShard(world, rows?.length ?? count);
  if (shard.totalRows === 0) {
    throw new DataError(`${source}: every weight is 0.`, { code: "no_rows" });
  }
  return { rows, shard, weights: weights && rows ? gather(weights, 1, rows) : weights };
}

/** The new trees learn from rows that were read with these markers, so later rows need them too. */
function continuedSchema({ schema, rounds }: Model, data: DatasetData): Schema {
  const read = new Set(layOut(rounds.flat()).features);
  return {
    ...schema,
    conventions: addConventions(schema.conventions, (data.agreed?.schema ?? data).conventions),
    isIdle: (feature) => !read.has(feature),
  };
}

/** The categories and the date origins that some rows would have alone. */
async function schemaOfRows(
  data: DatasetData,
  rows: Uint32Array | undefined,
  { context: { world } }: Plan,
): Promise<Schema> {
  const whole = schemaOf(data);
  if (whole.features.every(({ kind }) => kind === "number")) return whole;
  const { features } = schemaOf(await agree(world, rows ? takeRows(data, rows) : data));
  const byName = new Map(features.map((feature) => [feature.name, feature]));
  return {
    ...whole,
    features: whole.features.map((feature) => {
      const own = byName.get(feature.name);
      // Workers find no kind for a column that is empty in these rows.
      return own?.kind === feature.kind ? own : feature;
    }),
  };
}
