/** LightGBM's text models. */
import { DataError, warn, warnOnConsole } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import type { Feature } from "../../../data/schema.ts";
import type { Model } from "../../../model/model.ts";
import { linkOf } from "../../../objective/of_model.ts";
import { bareModel, type DumpOptions } from "../bare_model.ts";
import { checkInfo, MOST_FEATURES, MOST_OUTPUTS } from "../info_check.ts";
import { fileOf, placeIn } from "../source.ts";
import { parseNumber } from "../tree_builder.ts";
import type { Dictionary } from "../xgboost/categories.ts";
import { Block } from "./block.ts";
import { readDictionaries } from "./categories.ts";
import { readSplits, readTree, type Split } from "./tree.ts";

/** XGBoost's objective with the same link. */
const OBJECTIVES = new Map(Object.entries({
  custom: "reg:squarederror",
  regression: "reg:squarederror",
  regression_l1: "reg:absoluteerror",
  huber: "reg:pseudohubererror",
  fair: "reg:squarederror",
  quantile: "reg:squarederror",
  mape: "reg:squarederror",
  poisson: "count:poisson",
  gamma: "reg:gamma",
  tweedie: "reg:tweedie",
  binary: "binary:logistic",
  multiclassova: "reg:logistic",
  cross_entropy: "reg:logistic",
  multiclass: "multi:softprob",
  lambdarank: "rank:ndcg",
  rank_xendcg: "rank:ndcg",
}));

export function isLightGbm(start: string): boolean {
  return /^\s*tree\s+version=/.test(start);
}

export function readLightGbm(text: string, source: string, options: DumpOptions): Model {
  const end = text.search(/^end of trees/m);
  if (end < 0) {
    throw new DataError(
      `${source} is cut short: it has no line "end of trees".`,
      { code: "damaged_file", file: fileOf(source) },
    );
  }
  const [top, ...rest] = text.slice(0, end).split(/^Tree=\d+/m);
  const header = new Block(top, placeIn(source));
  const blocks = rest.map((part, i) => new Block(part, placeIn(source, `tree ${i}`)));
  const outputs = header.integer("num_tree_per_iteration", 1, MOST_OUTPUTS);
  const listed = header.has("tree_sizes") ? header.words("tree_sizes").length : blocks.length;
  if (blocks.length !== listed || blocks.length % outputs !== 0) {
    header.fail(`it has ${blocks.length} trees, but lists ${listed}, in rounds of ${outputs}`);
  }
  const names = header.words(
    "feature_names",
    header.integer("max_feature_idx", 0, MOST_FEATURES - 1) + 1,
  );
  const splits = blocks.map((block) => readSplits(block, names.length));
  const dictionaries = readDictionaries(text.slice(end), header);
  if (!dictionaries) {
    warn(
      options.onWarning ?? warnOnConsole,
      `${source} does not say which features its pandas categories belong to. ` +
        "Give those features as codes (column.cat.codes), not as values.",
      { code: "incomplete_model", file: fileOf(source) },
    );
  }
  const features = readFeatures(header, names, splits.flat(), dictionaries ?? new Map());
  const cuts = features.map((feature) => feature.kind === "number" && feature.cuts || []);

  const { objective, slope } = readObjective(header);
  const weight = Math.fround(
    header.has("average_output") ? slope * outputs / blocks.length : slope,
  );
  const trees = blocks.map((block, i) => ({
    tree: readTree(block, splits[i], cuts),
    output: i % outputs,
    weight,
  }));
  const named = names.some((name, i) => name !== `Column_${i}`);
  const classes = objective === "multi:softprob";
  const bare = {
    ...bareModel(source, { features, named, trees, outputs, classes, margins: [0] }),
    objective,
  };
  const model: Model = {
    ...bare,
    schema: { ...bare.schema, absent: "zero" },
    // The first trees hold the initial score, so the base score is that of a margin of 0.
    baseScore: classes ? bare.baseScore : linkOf(bare).scores(bare.baseScore, outputs, 1),
  };
  checkInfo(model, header);
  return model;
}

function readObjective(header: Block): { objective: string; slope: number } {
  const [name, ...settings] = header.has("objective") ? header.words("objective") : ["custom"];
  const objective = OBJECTIVES.get(name) ??
    header.fail(`Copse cannot represent the objective ${show(name)}`, "unsupported_model");
  if (settings.includes("sqrt")) {
    header.fail("Copse cannot represent reg_sqrt", "unsupported_model");
  }
  const slope = parseNumber(settings.find((it) => it.startsWith("sigmoid:"))?.split(":")[1] ?? "1");
  return slope > 0 && slope < 1e30
    ? { objective, slope }
    : header.fail("its sigmoid is not a positive number");
}

function readFeatures(
  header: Block,
  names: readonly string[],
  splits: readonly Split[],
  dictionaries: ReadonlyMap<number, Dictionary>,
): Feature[] {
  const byFeature = Map.groupBy(splits, ({ feature }) => feature);
  return names.map((name, i): Feature => {
    const own = byFeature.get(i) ?? [];
    const rules = new Set(
      own.map((it) => it.categorical ? "category" : it.missing === "zero" ? "zero" : "nan"),
    );
    if (dictionaries.has(i)) rules.add("category");
    if (rules.size > 1) {
      header.fail(
        `Copse cannot represent splits of different kinds on ${show(name)}`,
        "unsupported_model",
      );
    }
    if (rules.has("category")) return { kind: "category", name, ...dictionaries.get(i) };
    const cuts = [...new Set(own.map(({ threshold }) => threshold))].sort((a, b) => a - b);
    return { kind: "number", name, cuts, zeroIsMissing: rules.has("zero") || undefined };
  });
}
