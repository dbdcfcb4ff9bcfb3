/** Parameters that name features, resolved against the data. */
import { NONE } from "../../ffi/kernels.ts";
import { UsageError } from "../base/errors.ts";
import { suggest } from "../base/options.ts";
import { show } from "../base/text.ts";
import type { Schema } from "../data/schema.ts";
import type { ByFeature } from "../params/parameter_types.ts";
import type { ResolvedParams } from "../params/params.ts";
import type { Node } from "./node.ts";

export class Constraints {
  readonly features: number;
  /** 1, -1 or 0 for each feature. Empty when no feature is monotone. */
  readonly directions: Int8Array;
  /** How likely column sampling is to take each feature. Undefined when all are alike. */
  readonly featureWeights?: Float64Array;
  readonly #groups: readonly ReadonlySet<number>[];

  constructor(parameters: ResolvedParams, { features }: Schema) {
    const names = new FeatureNames(features.map(({ name }) => name));
    this.features = features.length;

    const directions = names.values("monotone_constraints", parameters.monotone_constraints, 0);
    const unordered = features.find(({ kind }, i) => kind === "category" && directions?.[i]);
    if (unordered) {
      throw new UsageError(
        `Parameter "monotone_constraints": ${
          show(unordered.name)
        } is categorical, and has no order.`,
        { code: "bad_parameter", column: unordered.name },
      );
    }
    this.directions = directions?.some(Boolean) ? new Int8Array(directions) : NONE.i8;
    this.featureWeights = names.values("feature_weights", parameters.feature_weights, 1);
    if (this.featureWeights && !this.featureWeights.some(Boolean)) {
      throw new UsageError('Parameter "feature_weights": every weight is 0.', {
        code: "bad_parameter",
      });
    }
    this.#groups = (parameters.interaction_constraints ?? []).map((group) =>
      new Set(group.map((feature) => names.index("interaction_constraints", feature)))
    );
  }

  /** The bounds of a root. */
  bounds(targets: number): number[] {
    const length = this.directions.length > 0 ? 2 * targets : 0;
    return Array.from({ length }, (_, i) => i % 2 ? Infinity : -Infinity);
  }

  /** Below a monotone split, the mean of the children's weights keeps their subtrees apart. */
  tighten({ split, children }: Node): void {
    const direction = this.directions[split!.feature];
    if (!direction) return;
    const [low, high] = direction > 0 ? children! : children!.toReversed();
    const middle = (i: number): number => (low.weights[i >> 1] + high.weights[i >> 1]) / 2;
    low.bounds = low.bounds.map((bound, i) => i % 2 ? middle(i) : bound);
    high.bounds = high.bounds.map((bound, i) => i % 2 ? bound : middle(i));
  }

  /** Those of `features` that a node may use: the ones above it, and each group that has them all. */
  interacting(features: readonly number[], { path }: Node): readonly number[] {
    if (this.#groups.length === 0 || path.length === 0) return features;
    const open = this.#groups.filter((group) => path.every((feature) => group.has(feature)));
    return features.filter((it) => path.includes(it) || open.some((group) => group.has(it)));
  }
}

class FeatureNames {
  #indices: Map<string, number> | undefined;

  constructor(private readonly names: readonly string[]) {}

  /** A name; or else a position. */
  index(parameter: string, feature: string | number): number {
    this.#indices ??= new Map(this.names.map((name, i) => [name, i]));
    const named = typeof feature === "string" ? this.#indices.get(feature) : undefined;
    const index = named ?? (/^\d+$/.test(String(feature)) ? Number(feature) : Infinity);
    if (index < this.names.length) return index;
    const advice = suggest(String(feature), this.names) ||
      ` Give a name, or a position from 0 to ${this.names.length - 1}.`;
    throw new UsageError(
      `Parameter "${parameter}": there is no feature ${show(feature)}.${advice}`,
      { code: "bad_parameter" },
    );
  }

  values(parameter: string, given: ByFeature | undefined, rest: number): Float64Array | undefined {
    if (given === undefined) return undefined;
    const values = new Float64Array(this.names.length).fill(rest);
    if (!Array.isArray(given)) {
      for (const [name, value] of Object.entries(given)) {
        values[this.index(parameter, name)] = value;
      }
    } else if (given.length === values.length || (rest === 0 && given.length < values.length)) {
      // As in XGBoost, a short list of constraints leaves the last features free.
      values.set(given);
    } else {
      throw new UsageError(
        `Parameter "${parameter}" has ${given.length} values, but there are ${values.length} features.`,
        { code: "bad_parameter" },
      );
    }
    return values;
  }
}
