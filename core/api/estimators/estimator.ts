/** What the estimators share: plain rows in, one booster kept. */
import { DataError, UsageError } from "../../base/errors.ts";
import { checkOptions, isList, suggest } from "../../base/options.ts";
import { show } from "../../base/text.ts";
import type { History } from "../../boost/eval_sets.ts";
import type { ClassLabel, DatasetData, Labels } from "../../data/dataset_data.ts";
import { schemaOf } from "../../data/infer_schema.ts";
import { rowValues } from "../../data/row_values.ts";
import { rowsWithSchema } from "../../data/rows_with_schema.ts";
import type { Schema } from "../../data/schema.ts";
import type { TableOptions } from "../../data/table_options.ts";
import type { Params } from "../../params/params.ts";
import { VALUE_OPTIONS } from "../../table/text_options.ts";
import { Booster, modelOf, type ScoreOptions } from "../booster.ts";
import { dataOf, Dataset, datasetOf } from "../dataset.ts";
import { train, type TrainOptions } from "../train.ts";
import { type EstimatorSettings, sortSettings } from "./settings.ts";

/** A value for each row, or the name of the key that holds it. */
export type PerRow<T> = ArrayLike<T> | string;

/** What goes with the rows of a call. */
export interface RowOptions {
  /** How much each row counts. */
  readonly weight?: PerRow<number>;
  /** For a ranking, the query of each row. */
  readonly group?: PerRow<number | string>;
}

/** The options of a table that `fit` passes on. */
const READING = ["features", "ignore", "categorical", "numeric", ...VALUE_OPTIONS] as const;

/** Options of `fit`. */
export interface FitOptions<Label> extends RowOptions, Pick<TableOptions, typeof READING[number]> {
  /** Held-out rows, for `history` and early stopping. */
  readonly valid?: RowOptions & {
    readonly rows: readonly object[];
    readonly labels: PerRow<Label>;
  };
}

/** A model that is fitted to plain rows, with parameters and options in one object. */
export abstract class Estimator<Label extends ClassLabel> {
  readonly #params: Params = {};
  readonly #options: TrainOptions = {};
  readonly #estimators: number | undefined;
  #booster: Booster | undefined;
  #history: History = {};

  /** Takes the settings for `fit`; or a model that is already trained. */
  constructor(settings: EstimatorSettings | Booster = {}) {
    if (settings instanceof Booster) {
      this.#booster = settings;
      return;
    }
    ({ params: this.#params, options: this.#options, estimators: this.#estimators } = sortSettings(
      settings,
    ));
  }

  /** The trained model, to save or to explain. */
  get booster(): Booster {
    if (this.#booster) return this.#booster;
    throw new UsageError(
      "The estimator is not trained yet. Await fit first.",
      { code: "out_of_turn" },
    );
  }

  /** The scores on `valid` after each round of the last `fit`. */
  get history(): History {
    return this.#history;
  }

  /** Trains a new model on plain rows. */
  async fit(
    rows: readonly object[],
    labels: PerRow<Label>,
    options: FitOptions<Label> = {},
  ): Promise<this> {
    checkOptions("fit", options, ["weight", "group", ...READING, "valid"]);
    const { weight, group, valid, ...reading } = options;
    const { continueFrom, earlyStoppingRounds, onWarning } = this.#options;
    if (earlyStoppingRounds !== undefined && !valid) {
      throw new UsageError(
        "Early stopping needs held-out rows. Give fit the valid option.",
        { code: "missing_option" },
      );
    }
    const keys = Object.entries({ labels, weight, group })
      .flatMap(([role, key]) => typeof key === "string" ? checkKey(role, key, rows) : []);
    const ignore = [options.ignore ?? [], keys].flat();
    const features = continueFrom
      ? rowsWithSchema(modelOf(continueFrom, "continueFrom").schema, rows, onWarning)
      : dataOf(Dataset.fromRows(rows, { ...reading, ignore, onWarning }));
    const data = this.#labelled(features, rows, labels, options);
    if (valid) checkOptions("valid", valid, ["rows", "labels", "weight", "group"]);
    const evals = valid &&
      { valid: this.#like(schemaOf(data), valid.rows, valid.labels, valid) };
    const { rounds, ...defaults } = this.defaults(data.labels!, this.#estimators);
    const counted = defaults.num_parallel_tree === undefined ? "rounds" : "num_parallel_tree";
    if (this.#estimators !== undefined && counted in { ...this.#options, ...this.#params }) {
      throw new UsageError(
        `"n_estimators" and "${counted}" are the same setting. Give one.`,
        { code: "conflicting_options" },
      );
    }
    const kept = continueFrom && { objective: continueFrom.objective };
    const params = { ...defaults, ...kept, ...this.#params };
    this.checkFit(params, options);
    const result = await train(datasetOf(data), params, { rounds, ...this.#options, evals });
    this.#booster = result.booster;
    this.#history = result.history;
    return this;
  }

  /** The parameters and rounds that apply where the settings have none. */
  protected abstract defaults(labels: Labels, estimators?: number): Params & { rounds?: number };

  /** Refuses, before the work, what would give a model that this kind of estimator cannot use. */
  protected checkFit(_params: Params, _options: FitOptions<Label>): void {}

  /** How labels are held. */
  protected encode(labels: ArrayLike<Label>, place: DatasetData): Labels {
    return rowValues({ label: labels }, place).labels!;
  }

  protected predictions(rows: readonly object[], output?: "margin"): Float32Array {
    return this.booster.predict(rows, { output, ...this.scoreOptions });
  }

  protected get scoreOptions(): ScoreOptions {
    const { threads, onWarning } = this.#options;
    return { threads, onWarning };
  }

  /** Labelled rows as the trained model reads them. */
  protected dataset(rows: readonly object[], labels: PerRow<Label>, options: RowOptions): Dataset {
    checkOptions("score", options, ["weight", "group"]);
    return this.#like(modelOf(this.booster).schema, rows, labels, options);
  }

  #like(
    schema: Schema,
    rows: readonly object[],
    labels: PerRow<Label>,
    options: RowOptions,
  ): Dataset {
    return datasetOf(
      this.#labelled(rowsWithSchema(schema, rows, this.#options.onWarning), rows, labels, options),
    );
  }

  #labelled(
    features: DatasetData,
    rows: readonly object[],
    labels: PerRow<Label>,
    { weight, group }: RowOptions,
  ): DatasetData {
    const values = <T>(role: string, given: PerRow<T>): ArrayLike<T> => {
      if (typeof given !== "string") return given;
      checkKey(role, given, rows);
      return rows.map((row) => (row as Record<string, T>)[given]);
    };
    if (typeof labels !== "string" && !isList(labels)) {
      throw new UsageError(
        `labels: expected an array or the name of a key, found ${show(labels)}.`,
        { code: "bad_argument" },
      );
    }
    const others = { weight: values("weight", weight!), group: values("group", group!) };
    return {
      ...features,
      ...rowValues(others, features),
      labels: this.encode(values("labels", labels), features),
    };
  }
}

/** Rows that are not a list of objects pass, since reading them gives the better message. */
function checkKey(role: string, key: string, rows: readonly object[]): string {
  const [first] = Array.isArray(rows) ? rows : [];
  if (!(first instanceof Object) || rows.some((row) => key in Object(row))) return key;
  throw new DataError(
    `No row has the key ${show(key)} (given as ${role}).${suggest(key, Object.keys(first))}`,
    { code: "missing_column", column: key },
  );
}
