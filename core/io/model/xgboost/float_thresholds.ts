import { DataError } from "../../../base/errors.ts";
import { float32Above } from "../../../base/float.ts";
import { show } from "../../../base/text.ts";
import { cutsBelow, hasCuts, NEARLY_ZERO } from "../../../data/encoders.ts";
import type { Feature } from "../../../data/schema.ts";
import type { Model } from "../../../model/model.ts";
import { breadthFirst, LEAF, type Tree } from "../../../model/tree.ts";

/** A LightGBM model under XGBoost's rules. It sends every float32 the same way. */
export function withFloatThresholds(model: Model): Model {
  if (!hasCuts(model.schema)) return model;
  const { features } = model.schema;
  const plain = features.map((it): Feature =>
    it.kind === "number" ? { kind: "number", name: it.name } : it
  );
  return {
    ...model,
    schema: { ...model.schema, features: plain },
    rounds: model.rounds.map((trees) =>
      trees.map((it) => ({ ...it, tree: convert(it.tree, features) }))
    ),
  };
}

function convert(tree: Tree, features: readonly Feature[]): Tree {
  const threshold = tree.threshold.slice();
  for (const node of breadthFirst(tree)) {
    const feature = features[tree.feature[node]];
    if (tree.left[node] === LEAF || feature.kind !== "number" || !feature.cuts) continue;
    const cut = feature.cuts[threshold[node] - 1 + cutsBelow(feature.cuts, 0)];
    if (feature.zeroIsMissing && Boolean(tree.defaultLeft[node]) !== cut >= 0) {
      throw new DataError(
        `XGBoost's formats cannot represent zero_as_missing, which the model uses for ${
          show(feature.name)
        }. ` +
          "Keep the LightGBM file, or write a .forest file.",
        { code: "unsupported_model", column: feature.name },
      );
    }
    // Values that count as zero all go one way, even where the cut lies among them.
    if (Math.abs(cut) > NEARLY_ZERO) threshold[node] = float32Above(cut);
    else threshold[node] = cut < 0 ? -NEARLY_ZERO : float32Above(NEARLY_ZERO);
  }
  return { ...tree, threshold };
}
