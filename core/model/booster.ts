import { resolveParameters } from "../boost/parameters.ts";
import { localContext } from "../context.ts";
import { bind } from "../data/bind.ts";
import type { ClassLabel, Contents } from "../data/contents.ts";
import { contentsOf, type Dataset } from "../data/dataset.ts";
import type { Features } from "../data/features.ts";
import { rowsWithSchema } from "../data/read_dataset.ts";
import { show, UsageError, type WarningHandler, warnOnConsole } from "../errors.ts";
import { encodeModel, loadModel, saveModel } from "../io/model/model_file.ts";
import type { CustomMetric } from "../metric/custom.ts";
import { metricsFor } from "../metric/metrics.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { checkChoice, checkInteger, checkOptions } from "../options.ts";
import { Evaluation, type Scores } from "./evaluation.ts";
import {
  type Importance,
  importance,
  IMPORTANCE_KINDS,
  type ImportanceKind,
} from "./importance.ts";
import { baseMargins, type Model, savedParams } from "./model.ts";
import { type Layout, layOut, score } from "./scorer.ts";

/** How data is read and scored. */
export interface ScoreOptions {
  /** By default, all that the process may use. */
  readonly threads?: number;
  /** A category that training has not seen is missing, with a warning; or else an error. */
  readonly unseenCategory?: "missing" | "error";
  /** By default, warnings go to the console. */
  readonly onWarning?: WarningHandler;
}

/** Options of {@link Booster.predict}. */
export interface PredictOptions extends ScoreOptions {
  /** Predictions (the default), the margins before the objective's link, or each tree's leaf. */
  readonly output?: "value" | "margin" | "leaf";
}

/** Options of {@link Booster.evaluate}. */
export interface EvaluateOptions extends ScoreOptions {
  /** By default, the objective's own. */
  readonly metrics?: readonly string[];
  /** Scores of your own, by name. */
  readonly customMetrics?: Readonly<Record<string, CustomMetric>>;
}

const SCORE_OPTIONS = ["threads", "unseenCategory", "onWarning"] as const;

/** The package's own way in and out of a booster; users have only the class. */
export let boosterOf: (model: Model) => Booster;
export let modelOf: (booster: Booster, what?: string) => Model;

/**
 * A trained model. It never changes.
 *
 * ```ts
 * const booster = await Booster.load("model.json");
 * const [price] = booster.predict([{ size: 54, city: "Oslo" }]);
 * ```
 */
export class Booster {
  readonly #model: Model;
  #layout: Layout | undefined;

  private constructor(model: Model) {
    this.#model = model;
  }

  static {
    boosterOf = (model) => new Booster(model);
    modelOf = (booster, what = "The model") => {
      if (booster instanceof Booster) return booster.#model;
      throw new UsageError(`${what}: expected a Booster, found ${show(booster)}.`);
    };
  }

  /** Reads an XGBoost JSON model from a path, or from its bytes. */
  static async load(source: string | URL | Uint8Array | ArrayBuffer): Promise<Booster> {
    return new Booster(await loadModel(source));
  }

  /** The number of boosting rounds. */
  get rounds(): number {
    return this.#model.rounds.length;
  }

  /** The names of the features, in the order that data without names must have. */
  get features(): readonly string[] {
    return this.#model.schema.features.map(({ name }) => name);
  }

  /** XGBoost's name for the objective. */
  get objective(): string {
    return this.#model.objective;
  }

  /** A classifier's labels, in the order of its probabilities. A binary one predicts the second. */
  get classes(): readonly ClassLabel[] | undefined {
    const { classes: { count, labels }, objective } = this.#model;
    const length = objectiveNamed(objective).task === "binary" ? 2 : count;
    return length > 0 ? Array.from({ length }, (_, i) => labels?.[i] ?? i) : undefined;
  }

  /**
   * Row-major predictions for a dataset, or for plain rows. Named features are bound by name.
   * `multi:softmax` gives the class if it is a number, or else its position in `classes`.
   */
  predict(data: Dataset | readonly object[], options: PredictOptions = {}): Float32Array {
    checkOptions("predict", options, ["output", ...SCORE_OPTIONS]);
    const output = checkChoice("output", options.output ?? "value", ["value", "margin", "leaf"]);
    const { threads } = localContext(options.threads);
    const contents = Array.isArray(data)
      ? rowsWithSchema(this.#model.schema, data)
      : contentsOf(data as Dataset);
    if (output === "leaf") {
      const features = this.#bind(contents, options);
      const leaves = new Float32Array(features.rows * this.#model.rounds.flat().length);
      score(this.#laidOut(), features, "leaf", leaves, threads);
      return leaves;
    }
    const margins = this.#margins(contents, options, threads);
    if (output === "margin") return margins;

    const { objective, outputs, classes: { labels } } = this.#model;
    const { scores, decisions } = objectiveNamed(objective).link;
    const values = (decisions ?? scores)(margins, outputs, threads);
    const relabel = decisions && typeof labels?.[0] === "number";
    return relabel ? values.map((index) => labels[index] as number) : values;
  }

  /** Metrics on labelled data, such as `{ rmse: 1.23 }`. */
  async evaluate(data: Dataset, options: EvaluateOptions = {}): Promise<Scores> {
    checkOptions("evaluate", options, ["metrics", "customMetrics", ...SCORE_OPTIONS]);
    const model = this.#model;
    const context = localContext(options.threads);
    const parameters = resolveParameters({ eval_metric: options.metrics }, savedParams(model));
    const metrics = metricsFor(parameters, options.customMetrics);
    const contents = contentsOf(data);
    const evaluation = new Evaluation(model, contents, metrics, parameters, context);
    return await evaluation.scores(this.#margins(contents, options, context.threads));
  }

  /** The model with rounds `start` to just before `end`, and the same base score. */
  slice(start: number, end: number = this.rounds): Booster {
    checkInteger("slice: start", start, 0);
    if (checkInteger("slice: end", end, start) > this.rounds) {
      throw new UsageError(`slice: end is ${end}, but the model has ${this.rounds} rounds.`);
    }
    return new Booster({ ...this.#model, rounds: this.#model.rounds.slice(start, end) });
  }

  /** The features that the model splits on, the most important first. */
  importance(kind: ImportanceKind = "total_gain"): Importance[] {
    return importance(this.#model, checkChoice("importance", kind, IMPORTANCE_KINDS));
  }

  /** Writes XGBoost's JSON. The file appears whole or not at all. */
  save(path: string | URL): Promise<void> {
    return saveModel(this.#model, path);
  }

  /** What `save` writes. */
  toBytes(): Uint8Array {
    return encodeModel(this.#model);
  }

  #bind(contents: Contents, options: ScoreOptions): Features {
    const { unseenCategory = "missing", onWarning = warnOnConsole } = options;
    checkChoice("unseenCategory", unseenCategory, ["missing", "error"]);
    return bind(contents, this.#model.schema, { unseenCategory, onWarning });
  }

  #margins(contents: Contents, options: ScoreOptions, threads: number): Float32Array {
    const margins = baseMargins(this.#model, contents);
    score(this.#laidOut(), this.#bind(contents, options), "margin", margins, threads);
    return margins;
  }

  #laidOut(): Layout {
    return this.#layout ??= layOut(this.#model.rounds.flat());
  }
}
