/** What the estimators share: plain rows in, one booster kept. */
import type { ClassLabel, Contents, Labels } from "../data/contents.ts";
import { contentsOf, Dataset, datasetOf } from "../data/dataset.ts";
import { isList } from "../data/memory_table.ts";
import type { TableOptions } from "../data/roles.ts";
import { rowValues } from "../data/row_values.ts";
import { type Schema, schemaOf } from "../data/schema.ts";
import { rowsWithSchema } from "../data/read_dataset.ts";
import { show, UsageError } from "../errors.ts";
import { Booster, modelOf } from "../model/booster.ts";
import { checkObject, checkOptions } from "../options.ts";
import { type Params, parseAll } from "./parameters.ts";
import { train, TRAIN_OPTIONS, type TrainOptions } from "./train.ts";
import type { History } from "./watch.ts";

/** Model parameters and training options in one object. */
export type EstimatorSettings = Params & Omit<TrainOptions, "evals" | "earlyStoppingSet"> & {
  /** scikit-learn's name for `rounds`. In a random forest, the number of trees. */
  readonly n_estimators?: number;
};

/** A value for each row, or the name of the key that holds it. */
export type PerRow<T> = ArrayLike<T> | string;

/** What goes with the rows of a call. */
export interface RowOptions {
  readonly weight?: PerRow<number>;
  /** For a ranking, the query of each row. */
  readonly group?: PerRow<number | string>;
}

/** Options of `fit`. */
export interface FitOptions<Label>
  extends RowOptions, Pick<TableOptions, "ignore" | "categorical"> {
  /** Held-out rows, for `history` and early stopping. */
  readonly valid?: RowOptions & {
    readonly rows: readonly object[];
    readonly labels: PerRow<Label>;
  };
}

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
    checkObject("The settings", settings);
    const { n_estimators, ...rest } = settings;
    const entries = Object.entries(rest);
    const isOption = ([name]: [string, unknown]): boolean =>
      TRAIN_OPTIONS.some((it) => it === name);
    this.#options = Object.fromEntries(entries.filter(isOption));
    this.#params = parseAll(Object.fromEntries(entries.filter((entry) => !isOption(entry))));
    this.#estimators = n_estimators;
  }

  /** The trained model, to save or to explain. */
  get booster(): Booster {
    if (this.#booster) return this.#booster;
    throw new UsageError("The estimator is not trained yet. Await fit first.");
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
    checkOptions("fit", options, ["weight", "group", "ignore", "categorical", "valid"]);
    const { weight, group, valid, categorical } = options;
    const keys = [labels, weight, group].filter((it) => typeof it === "string");
    const ignore = [options.ignore ?? [], keys].flat();
    const features = contentsOf(Dataset.fromRows(rows, { ignore, categorical }));
    const contents = this.#labelled(features, rows, labels, options);
    if (valid) checkOptions("valid", valid, ["rows", "labels", "weight", "group"]);
    const evals = valid &&
      { valid: this.#like(schemaOf(contents), valid.rows, valid.labels, valid) };
    const { rounds, ...defaults } = this.defaults(contents.labels!, this.#estimators);
    const params = { ...defaults, ...this.#params };
    const result = await train(datasetOf(contents), params, { rounds, ...this.#options, evals });
    this.#booster = result.booster;
    this.#history = result.history;
    return this;
  }

  /** The parameters and rounds that apply where the settings have none. */
  protected abstract defaults(labels: Labels, estimators?: number): Params & { rounds?: number };

  /** How labels are held. */
  protected encode(labels: ArrayLike<Label>, place: Contents): Labels {
    return rowValues({ label: labels }, place).labels!;
  }

  /** The model's predictions, under the settings' threads and warnings. */
  protected predictions(rows: readonly object[], output?: "margin"): Float32Array {
    const { threads, onWarning } = this.#options;
    return this.booster.predict(rows, { output, threads, onWarning });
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
    return datasetOf(this.#labelled(rowsWithSchema(schema, rows), rows, labels, options));
  }

  #labelled(
    features: Contents,
    rows: readonly object[],
    labels: PerRow<Label>,
    { weight, group }: RowOptions,
  ): Contents {
    const values = <T>(given: PerRow<T>): ArrayLike<T> =>
      typeof given === "string" ? rows.map((row) => (row as Record<string, T>)[given]) : given;
    if (!isList(values(labels))) {
      throw new UsageError(
        `labels: expected an array or the name of a key, found ${show(labels)}.`,
      );
    }
    const others = { weight: values(weight!), group: values(group!) };
    return {
      ...features,
      ...rowValues(others, features),
      labels: this.encode(values(labels), features),
    };
  }
}
