import type { Context } from "../base/context.ts";
import type { Shard } from "../data/shard.ts";
import type { Link } from "../model/links.ts";
import type { Name, ResolvedParams } from "../params/params.ts";
import type { Domain } from "./domains.ts";
import type { Target } from "./target.ts";

/** What a loss is asked to fit. */
export interface Problem {
  readonly target: Target;
  readonly outputs: number;
  readonly parameters: ResolvedParams;
  readonly shard: Shard;
  readonly context: Context;
}

export interface Loss {
  /** The best constant prediction of each output, in the form of `base_score`. */
  intercept(): Promise<number[]>;
  /** From row-major margins, writes a gradient and a hessian for each row, output by output. */
  gradients(margins: Float32Array, pairs: Float32Array, round: number): void | Promise<void>;
  /** True if every hessian is just its row's weight. */
  readonly constantHessian?: boolean;
}

export interface Objective {
  /** Classifiers take any class labels, and number them. An interval is two bounds on a time. */
  readonly task: "regression" | "binary" | "multiclass" | "ranking" | "hazard" | "interval";
  readonly link: Link;
  /** The parameters that a model file keeps, and XGBoost's name for the section with them. */
  readonly saved?: { readonly section: string; readonly names: readonly Name[] };
  /** The defaults that it changes. */
  readonly defaults?: Partial<ResolvedParams>;
  /** The parameter that lists its outputs, which then share one label. */
  readonly outputs?: "quantile_alpha" | "expectile_alpha";
  domain?(parameters: ResolvedParams): Domain;
  defaultMetric(parameters: ResolvedParams): string;
  loss(problem: Problem): Loss;
}
