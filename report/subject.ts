/** What a report is about. */
import { type Booster, modelOf } from "../core/api/booster.ts";
import type { Dataset } from "../core/api/dataset.ts";
import type { Context } from "../core/base/context.ts";
import type { WarningHandler } from "../core/base/errors.ts";
import type { History } from "../core/boost/eval_sets.ts";
import type { ResolvedParams } from "../core/params/params.ts";

export interface Subject {
  /** The model's file. */
  readonly name: string;
  readonly booster: Booster;
  /** They name the metrics. */
  readonly parameters: ResolvedParams;
  readonly context: Context;
  readonly data?: Dataset;
  /** Where `data` is from, in words. */
  readonly source?: string;
  /** The run that has made the model. `earlier` counts the rounds that it went on from. */
  readonly run?: { readonly history: History; readonly earlier: number };
  readonly onWarning: WarningHandler;
}

/** What each margin of a row stands for. A single one needs no name. */
export function outputNames(booster: Booster): string[] {
  const { outputs, classes, objectiveParameters } = modelOf(booster);
  if (outputs === 1) return [""];
  if (classes.count > 0) return booster.classes!.map(String);
  const { quantile_alpha: quantiles, expectile_alpha: expectiles } = objectiveParameters;
  const alphas = (quantiles ?? expectiles)?.match(/[\d.eE+-]+/g);
  return Array.from(
    { length: outputs },
    (_, i) => alphas ? `alpha ${Number(Number(alphas[i]).toPrecision(6))}` : `target ${i}`,
  );
}

/** The positions of the `most` largest values, from the largest down. */
export function largest(values: ArrayLike<number>, most: number): number[] {
  return Array.from(values, (_, i) => i).sort((a, b) => values[b] - values[a]).slice(0, most);
}

/** `title`, with the output that it is about. */
export function titled(title: string, output: string): string {
  return output ? `${title}: ${output}` : title;
}
