import { localContext } from "../base/context.ts";
import { UsageError, type WarningHandler, warnOnConsole } from "../base/errors.ts";
import { checkChoice, checkFunction, checkInteger, checkOptions } from "../base/options.ts";
import { show } from "../base/text.ts";
import { resolveParams } from "../boost/resolve_params.ts";
import { bind } from "../data/bind.ts";
import type { ClassLabel, DatasetData } from "../data/dataset_data.ts";
import type { Features } from "../data/features.ts";
import { rowsWithSchema } from "../data/rows_with_schema.ts";
import type { Schema } from "../data/schema.ts";
import { DUMP_OPTIONS, type DumpOptions } from "../io/model/bare_model.ts";
import { writeJsonDump, writeTextDump } from "../io/model/dump/write_dump.ts";
import { decodeModel, readModelBytes, saveModel, WRITERS } from "../io/model/model_file.ts";
import { withFloatThresholds } from "../io/model/xgboost/float_thresholds.ts";
import type { CustomMetric } from "../metric/custom.ts";
import { Evaluation, type Scores } from "../metric/evaluation.ts";
import { metricsFor } from "../metric/metrics.ts";
import {
  type Importance,
  importance,
  IMPORTANCE_KINDS,
  type ImportanceKind,
} from "../model/importance.ts";
import type { Model } from "../model/model.ts";
import { baseMargins, savedParams } from "../objective/of_model.ts";
import { explain } from "../score/explain.ts";
import { classesOf, resultArray, score, valuesOf } from "../score/scorer.ts";
import { ShapPlans } from "../score/shap_plans.ts";
import { dataOf, Dataset } from "./dataset.ts";
import { compile, type Forest, layoutOf } from "./forest.ts";
import { labelKind, lessons } from "./lesson.ts";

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
  /**
   * Predictions (the default), the margins before the objective's link, or each tree's leaf. Or
   * SHAP values of the margins, for each row and output: `contribs` has one for each feature and
   * then the bias, and `interactions` a square of that size.
   */
  readonly output?: typeof OUTPUTS[number];
}

export const OUTPUTS = ["value", "margin", "leaf", "contribs", "interactions"] as const;

/** Options of {@link Booster.dump}. */
interface DumpStyle {
  /** "text" by default. */
  readonly format?: "text" | "json";
  /** Adds the gain and the cover of each node. */
  readonly stats?: boolean;
  /** Adds a last line with the base margins, as FastForest and `Forest.fromTextDump` read it. */
  readonly baseScore?: boolean;
}

/** Options of {@link Booster.evaluate}. */
interface EvaluateOptions extends ScoreOptions {
  /** By default, the objective's own. */
  readonly metrics?: readonly string[];
  /** Scores of your own, by name. */
  readonly customMetrics?: Readonly<Record<string, CustomMetric>>;
}

const SCORE_OPTIONS = ["threads", "unseenCategory", "onWarning"] as const;

/** The package's own way in and out of a booster; users have only the class. */
export let boosterOf: (model: Model) => Booster;
export let schemaToScore: (booster: Booster) => Schema;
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
  #forest: Forest | undefined;
  #plans: ShapPlans | undefined;
  #scoringSchema: Schema | undefined;

  private constructor(model: Model) {
    this.#model = model;
    lessons.set(this, () => ({ schema: this.#schema, label: labelKind(model.classes.labels) }));
  }

  static {
    boosterOf = (model) => new Booster(model);
    schemaToScore = (booster) => booster.#schema;
    modelOf = (booster, what = "The model") => {
      if (booster instanceof Booster) return booster.#model;
      throw new UsageError(
        `${what}: expected a Booster, found ${show(booster)}.`,
        { code: "bad_argument" },
      );
    };
  }

  /**
   * Reads a model of XGBoost, LightGBM, FastForest or Copse, from a path or from bytes. The content
   * shows the format. The options say what a text dump leaves out.
   */
  static async load(
    source: string | URL | Uint8Array | ArrayBuffer,
    options: DumpOptions = {},
  ): Promise<Booster> {
    checkOptions("Booster.load", options, DUMP_OPTIONS);
    const { bytes, name } = await readModelBytes(source);
    return new Booster(decodeModel(bytes, name, options));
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
    return classesOf(this.#model);
  }

  /**
   * Row-major predictions for a dataset, or for plain rows. Named features are bound by name.
   * `multi:softmax` gives the class if it is a number, or else its position in `classes`.
   */
  predict(dataset: Dataset | readonly object[], options: PredictOptions = {}): Float32Array {
    checkOptions("predict", options, ["output", ...SCORE_OPTIONS]);
    const output = checkChoice("output", options.output ?? "value", OUTPUTS);
    const { threads } = localContext(options.threads);
    if (!Array.isArray(dataset) && !(dataset instanceof Dataset) && !(dataset instanceof Promise)) {
      throw new UsageError(
        `The data: expected a Dataset or an array of rows, found ${show(dataset)}.`,
        { code: "bad_argument" },
      );
    }
    const model = this.#model;
    const data = Array.isArray(dataset)
      ? rowsWithSchema(
        this.#schema,
        dataset,
        checkFunction("onWarning", options.onWarning ?? warnOnConsole),
      )
      : dataOf(dataset as Dataset);
    if (output === "value" || output === "margin") {
      const margins = this.#margins(data, options, threads);
      return output === "margin" ? margins : valuesOf(model, margins, threads);
    }
    const layout = layoutOf(this.compile());
    const features = this.#bind(data, options);
    if (output === "leaf") {
      const leaves = resultArray(features.rows, this.compile().trees);
      score(layout, features, "leaf", leaves, threads);
      return leaves;
    }
    const shape = { interactions: output === "interactions", outputs: model.outputs, threads };
    this.#plans ??= new ShapPlans(model, layout);
    return explain(this.#plans, features, baseMargins(model, data), shape);
  }

  /** The scorer behind `predict`, for rows of numbers and for one row a call. */
  compile(): Forest {
    return this.#forest ??= compile(this.#model);
  }

  /** Metrics on labelled data, such as `{ rmse: 1.23 }`. */
  async evaluate(dataset: Dataset, options: EvaluateOptions = {}): Promise<Scores> {
    checkOptions("evaluate", options, ["metrics", "customMetrics", ...SCORE_OPTIONS]);
    const model = this.#model;
    const context = localContext(options.threads);
    const parameters = resolveParams({ eval_metric: options.metrics }, savedParams(model));
    const metrics = metricsFor(parameters, options.customMetrics);
    const data = dataOf(dataset);
    const evaluation = new Evaluation(model, data, metrics, parameters, context);
    return await evaluation.scores(this.#margins(data, options, context.threads));
  }

  /** The model with rounds `start` to just before `end`, and the same base score. */
  slice(start: number, end: number = this.rounds): Booster {
    for (const [name, round] of Object.entries({ start, end })) {
      if (checkInteger(`slice: ${name}`, round, 0) <= this.rounds) continue;
      throw new UsageError(
        `slice: ${name} is ${round}, but the model has ${this.rounds} rounds.`,
        { code: "bad_argument" },
      );
    }
    checkInteger("slice: end", end, start);
    return new Booster({ ...this.#model, rounds: this.#model.rounds.slice(start, end) });
  }

  /** The features that the model splits on, the most important first. */
  importance(kind: ImportanceKind = "total_gain"): Importance[] {
    return importance(this.#model, checkChoice("importance", kind, IMPORTANCE_KINDS));
  }

  /**
   * Writes XGBoost's JSON; its UBJSON to a path that ends in .ubj; or the compiled form to one that
   * ends in .forest. The file appears whole or not at all.
   */
  save(path: string | URL): Promise<void> {
    return saveModel(this.#model, path);
  }

  /** What `save` writes. */
  toBytes(format: "json" | "ubj" = "json"): Uint8Array {
    return WRITERS[checkChoice("format", format, ["json", "ubj"])](this.#model);
  }

  /** XGBoost's dump of the trees, as one string. */
  dump(options: DumpStyle = {}): string {
    checkOptions("dump", options, ["format", "stats", "baseScore"]);
    const { format = "text", stats = false, baseScore = false } = options;
    const model = withFloatThresholds(this.#model);
    if (checkChoice("format", format, ["text", "json"]) === "text") {
      return writeTextDump(model, stats, baseScore);
    }
    if (baseScore) {
      throw new UsageError(
        "A JSON dump has no place for the base score.",
        { code: "conflicting_options" },
      );
    }
    return writeJsonDump(model, stats);
  }

  /** The model's schema, which also knows the features that no tree reads. */
  get #schema(): Schema {
    if (this.#scoringSchema) return this.#scoringSchema;
    const read = new Set(layoutOf(this.compile()).features);
    return this.#scoringSchema = { ...this.#model.schema, isIdle: (feature) => !read.has(feature) };
  }

  #bind(data: DatasetData, options: ScoreOptions): Features {
    const { unseenCategory = "missing", onWarning = warnOnConsole } = options;
    checkChoice("unseenCategory", unseenCategory, ["missing", "error"]);
    checkFunction("onWarning", onWarning);
    return bind(data, this.#schema, { unseenCategory, onWarning });
  }

  #margins(data: DatasetData, options: ScoreOptions, threads: number): Float32Array {
    const margins = baseMargins(this.#model, data);
    score(layoutOf(this.compile()), this.#bind(data, options), "margin", margins, threads);
    return margins;
  }
}
