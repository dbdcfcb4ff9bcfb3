/** Estimators in the manner of scikit-learn, over plain arrays of objects. */
import { DataError, UsageError } from "../../base/errors.ts";
import { show } from "../../base/text.ts";
import type { ClassLabel, DatasetData, Labels } from "../../data/dataset_data.ts";
import { LOGIT, SOFTMAX } from "../../model/links.ts";
import { objectiveNamed } from "../../objective/objectives.ts";
import type { Params } from "../../params/params.ts";
import { modelOf } from "../booster.ts";
import { dataOf } from "../dataset.ts";
import { Estimator, type FitOptions, type PerRow, type RowOptions } from "./estimator.ts";

type Defaults = Params & { rounds?: number };

/**
 * Predicts classes, which come back as they went in.
 *
 * ```ts
 * const model = await new Classifier({ max_depth: 4 }).fit(penguins, "species");
 * model.predict([{ mass: 3750, island: "Dream" }]); // ["Adelie"]
 * ```
 */
export class Classifier<Label extends ClassLabel = ClassLabel> extends Estimator<Label> {
  /** The labels, in the order of the probabilities. */
  get classes(): readonly Label[] {
    const { classes, objective } = this.booster;
    if (classes) return classes as readonly Label[];
    throw notAClassifier(objective);
  }

  /** The most likely class of each row. */
  predict(rows: readonly object[]): Label[] {
    const { classes } = this;
    return this.predictProba(rows).map((chances) =>
      classes[chances.reduce((best, chance, i) => chance > chances[best] ? i : best, 0)]
    );
  }

  /** For each row, the probability of each of `classes`. */
  predictProba(rows: readonly object[]): number[][] {
    const { length } = this.classes;
    const margins = this.predictions(rows, "margin");
    const { classes, outputs } = modelOf(this.booster);
    if (classes.count === 0) {
      if (outputs > 1) {
        throw new UsageError(
          `A Classifier has one label a row, not ${outputs}.`,
          { code: "bad_argument" },
        );
      }
      return Array.from(LOGIT.scores(margins, 1, 1), (second) => [1 - second, second]);
    }
    const all = SOFTMAX.scores(margins, length, 1);
    return rows.map((_, row) => [...all.subarray(row * length, (row + 1) * length)]);
  }

  /** The share of rows whose class it predicts. */
  // deno-lint-ignore require-await -- errors reject, as they do for every estimator
  async score(
    rows: readonly object[],
    labels: PerRow<Label>,
    options: RowOptions = {},
  ): Promise<number> {
    const { labels: truth, weights } = dataOf(this.dataset(rows, labels, options));
    const predicted = this.predict(rows);
    const hit = (row: number): number =>
      Number(classKey(predicted[row]) === classKey(truth!.names![truth!.values[row]]));
    return meanOver(rows.length, weights, hit);
  }

  protected override checkFit({ objective }: Params): void {
    const { task } = objectiveNamed(objective!);
    if (task !== "binary" && task !== "multiclass") throw notAClassifier(objective!);
  }

  protected defaults({ names }: Labels, rounds?: number): Defaults {
    return { objective: names!.length > 2 ? "multi:softprob" : "binary:logistic", rounds };
  }

  /** Numbers are classes too, whatever their size and whether or not they are whole. */
  protected override encode(labels: ArrayLike<Label>, place: DatasetData): Labels {
    const encoded = super.encode(labels, place);
    const stray = Array.from(labels).findIndex((label) => typeof label !== typeof labels[0]);
    if (stray >= 0) {
      throw new DataError(
        `expected a ${typeof labels[0]} like the first label, found ${show(labels[stray])}.`,
        { code: "bad_label", at: place.locate(stray) },
      );
    }
    if (encoded.names) return encoded;
    const names = [...new Set(Array.from(labels, Number))].sort((a, b) => a - b);
    const numbers = new Map(names.map((label, i) => [label, i]));
    return {
      values: Float32Array.from(labels, (it) => numbers.get(Number(it))!),
      targets: 1,
      names,
    };
  }
}

/**
 * Predicts a number.
 *
 * ```ts
 * const model = await new Regressor({ rounds: 200, eta: 0.1 }).fit(homes, "price");
 * ```
 */
export class Regressor extends Estimator<number> {
  /** A number for each row. With several quantiles or expectiles, they are row-major. */
  predict(rows: readonly object[]): number[] {
    return [...this.predictions(rows)];
  }

  /** R²: 1 for exact predictions, and 0 for those that are no better than the mean label. */
  // deno-lint-ignore require-await -- errors reject, as they do for every estimator
  async score(
    rows: readonly object[],
    labels: PerRow<number>,
    options: RowOptions = {},
  ): Promise<number> {
    const { labels: truth, weights } = dataOf(this.dataset(rows, labels, options));
    if (typeof truth!.names?.[0] === "string") {
      throw new DataError(
        `R² needs numbers as labels, found ${show(truth!.names[0])}.`,
        { code: "bad_label" },
      );
    }
    const predicted = this.predictions(rows);
    if (predicted.length !== rows.length) {
      throw new UsageError("R² needs a model with one output.", { code: "unsupported" });
    }
    const mean = meanOver(rows.length, weights, (row) => truth!.values[row]);
    const error = (guess: (row: number) => number): number =>
      meanOver(rows.length, weights, (row) => (truth!.values[row] - guess(row)) ** 2);
    const [left, total] = [error((row) => predicted[row]), error(() => mean)];
    return total > 0 ? 1 - left / total : Number(left === 0);
  }

  protected defaults(_: Labels, rounds?: number): Defaults {
    return { rounds };
  }
}

/**
 * Orders the rows of each query by relevance.
 *
 * ```ts
 * const model = await new Ranker().fit(results, "relevance", { group: "query" });
 * ```
 */
export class Ranker extends Estimator<number> {
  /** A score for each row. Higher ranks first. */
  predict(rows: readonly object[]): number[] {
    return [...this.predictions(rows)];
  }

  /** The objective's own metric, which by default is the mean NDCG at 32 over the queries. */
  async score(
    rows: readonly object[],
    labels: PerRow<number>,
    options: RowOptions,
  ): Promise<number> {
    requireGroup("score", options);
    const data = this.dataset(rows, labels, options);
    return Object.values(await this.booster.evaluate(data, this.scoreOptions))[0];
  }

  protected override checkFit(_: Params, options: FitOptions<number>): void {
    requireGroup("fit", options);
    if (options.valid) requireGroup("valid", options.valid);
  }

  protected defaults(_: Labels, rounds?: number): Defaults {
    return { objective: "rank:ndcg", rounds };
  }
}

/** XGBoost's defaults for a random forest: one round of trees that each see a sample. */
function forestOf(trees = 100): Defaults {
  return {
    rounds: 1,
    num_parallel_tree: trees,
    eta: 1,
    subsample: 0.8,
    colsample_bynode: 0.8,
    lambda: 1e-5,
  };
}

/** A {@link Classifier} that averages `n_estimators` independent trees, 100 by default. */
export class RandomForestClassifier<Label extends ClassLabel = ClassLabel>
  extends Classifier<Label> {
  protected override defaults(labels: Labels, trees?: number): Defaults {
    return { ...super.defaults(labels), ...forestOf(trees) };
  }
}

/** A {@link Regressor} that averages `n_estimators` independent trees, 100 by default. */
export class RandomForestRegressor extends Regressor {
  protected override defaults(_: Labels, trees?: number): Defaults {
    return forestOf(trees);
  }
}

function notAClassifier(objective: string): UsageError {
  return new UsageError(
    `A Classifier needs a binary: or multi: objective, not ${objective}.`,
    { code: "bad_parameter" },
  );
}

/** Matches labels as evaluation does: 3 is "3", and true is 1. */
function classKey(label: ClassLabel): string {
  return String(typeof label === "boolean" ? +label : label);
}

/** Without groups all rows would be one query, which is seldom what was meant. */
function requireGroup(where: string, options?: RowOptions): void {
  if (options?.group !== undefined) return;
  throw new UsageError(
    `${where}: a Ranker needs the group option.`,
    { code: "missing_option" },
  );
}

function meanOver(
  rows: number,
  weights: Float32Array | undefined,
  term: (row: number) => number,
): number {
  let [sum, total] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const weight = weights?.[row] ?? 1;
    sum += weight * term(row);
    total += weight;
  }
  if (total === 0) throw new DataError("There are no rows to score.", { code: "no_rows" });
  return sum / total;
}
