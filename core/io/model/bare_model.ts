/** Models from files that hold trees and little else: dumps, and FastForest's binary form. */
import { DataError, UsageError, type WarningHandler } from "../../base/errors.ts";
import { isList } from "../../base/options.ts";
import { show } from "../../base/text.ts";
import type { Feature } from "../../data/schema.ts";
import type { Model, WeightedTree } from "../../model/model.ts";
import { fileOf } from "./source.ts";

/** What a text dump or a FastForest file does not say itself. */
export interface DumpOptions {
  /** The names of the features, in the order that rows have them. */
  readonly features?: readonly string[];
  /** With 3 or more, the trees take turns over the classes. 2, the default, is one output. */
  readonly classes?: number;
  /** The margin before any tree, for all outputs or for each. No link is applied to it. */
  readonly baseMargin?: number | ArrayLike<number>;
  /** By default, warnings go to the console. */
  readonly onWarning?: WarningHandler;
}

export const DUMP_OPTIONS = ["features", "classes", "baseMargin", "onWarning"] as const;

export function refuseDumpOptions(
  source: string,
  options: DumpOptions,
  names: readonly (keyof DumpOptions)[] = ["features", "classes", "baseMargin"],
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) {
    throw new UsageError(
      (option) => `The ${option(`dump:${given}`)} option is for text dumps. ${source} has its own.`,
      { code: "conflicting_options", file: fileOf(source) },
    );
  }
}

export function givenFeatures({ features }: DumpOptions): readonly string[] | undefined {
  if (features === undefined) return undefined;
  const names = Array.isArray(features) && features.every((name) => typeof name === "string");
  if (!names || new Set(features).size < features.length) {
    throw new UsageError(
      (option) =>
        `${option("dump:features")}: expected a list of distinct names, found ${show(features)}.`,
      { code: "bad_option" },
    );
  }
  // FastForest takes an empty list as the request to find them.
  return features.length > 0 ? features : undefined;
}

export function givenMargins({ baseMargin }: DumpOptions): number[] | undefined {
  if (baseMargin === undefined) return undefined;
  const margins = isList(baseMargin) ? Array.from(baseMargin) : [baseMargin];
  if (margins.every((it) => typeof it === "number" && Number.isFinite(Math.fround(it)))) {
    return margins;
  }
  throw new UsageError(
    (option) =>
      `${option("dump:baseMargin")}: expected a number, or one for each output, found ${
        show(baseMargin)
      }.`,
    { code: "bad_option" },
  );
}

/** Its predictions are its margins; or with classes, their softmax. */
export function bareModel(
  source: string,
  parts: {
    features: Feature[];
    named: boolean;
    trees: WeightedTree[];
    outputs: number;
    classes: boolean;
    margins: readonly number[];
  },
): Model {
  const { named, trees, outputs, classes, margins } = parts;
  if (margins.length !== 1 && margins.length !== outputs) {
    throw new DataError(
      `${source} has ${outputs} outputs, but there are ${margins.length} base margins.`,
      { code: "bad_model", file: fileOf(source) },
    );
  }
  // Trees of a single leaf read nothing, but a row must have a width.
  const features: Feature[] = parts.features.length > 0
    ? parts.features
    : [{ kind: "number", name: "f0" }];
  return {
    schema: { features, named: named && parts.features.length > 0, absent: "missing" },
    objective: classes ? "multi:softprob" : "reg:squarederror",
    objectiveParameters: classes ? { num_class: String(outputs) } : {},
    classes: { count: classes ? outputs : 0 },
    outputs,
    baseScore: new Float32Array(outputs).map((_, output) => margins[output] ?? margins[0]),
    parallelTrees: 1,
    rounds: inRounds(trees),
    attributes: new Map(),
  };
}

/** A round ends where the outputs of the trees start again. */
export function inRounds(trees: readonly WeightedTree[]): WeightedTree[][] {
  const rounds: WeightedTree[][] = [];
  trees.forEach((weighted, i) => {
    if (weighted.output > trees[i - 1]?.output) rounds.at(-1)!.push(weighted);
    else rounds.push([weighted]);
  });
  return rounds;
}
