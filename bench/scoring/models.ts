import { basename } from "node:path";
import { cachedFolder, cachedName } from "../cache.ts";
import { dataFolder, dataName } from "../data_cache.ts";
import type { Workload } from "../workloads.ts";

/** What make_model.py trains with XGBoost. */
export interface Model extends Pick<Workload, "params"> {
  readonly features: number;
  readonly trees: number;
  readonly trainingRows: number;
  /** A generator in make_data.py. By default, scikit-learn's make_classification. */
  readonly data?: string;
}

const BINARY = { objective: "binary:logistic", max_depth: 6 };

/** The set-up of FastForest's benchmark. */
export const NARROW: Model = { features: 5, trees: 1000, trainingRows: 10_000, params: BINARY };
export const MEDIUM: Model = { ...NARROW, features: 28 };
export const WIDE: Model = { ...NARROW, features: 200 };
export const SHORT: Model = { ...MEDIUM, trees: 100 };

/** With fewer rows, most trees would stop well above their depth. */
export const DEEP: Model = {
  features: 28,
  trees: 300,
  trainingRows: 50_000,
  params: { ...BINARY, max_depth: 10 },
};

export const LEAFWISE: Model = {
  data: "dense",
  features: 28,
  trees: 200,
  trainingRows: 400_000,
  params: { ...BINARY, grow_policy: "lossguide", max_leaves: 255, max_depth: 0, eta: 0.1 },
};

export const CATEGORICAL: Model = {
  data: "flights",
  features: 4,
  trees: 300,
  trainingRows: 400_000,
  params: { objective: "reg:squarederror", max_depth: 6 },
};

export function describe({ trees, features, params }: Model): string {
  const size = params.max_leaves ? `${params.max_leaves} leaves` : `depth ${params.max_depth}`;
  return `${trees.toLocaleString("en-US")} trees of ${size}, ${features} features`;
}

export function modelName(model: Model): string {
  return cachedName(...recipe(model));
}

/** The folder of model.json and rows.f32, which is made on first use. */
export function modelFolder(model: Model): string {
  if (model.data) dataFolder({ data: model.data, rows: model.trainingRows });
  return cachedFolder(...recipe(model));
}

function recipe(model: Model): Parameters<typeof cachedFolder> {
  const data = model.data && dataName({ data: model.data, rows: model.trainingRows });
  const spec = JSON.stringify({ ...model, data });
  return [`model-${model.features}-${model.trees}`, ["bench/scoring/make_model.py"], [spec]];
}

/** The folder of a model in a peer's own form, which the first of `sources` makes on first use. */
export function convertedFolder(model: Model, sources: readonly string[]): string {
  const original = basename(modelFolder(model));
  const name = `${original}-${basename(sources[0], ".py").replace("make_", "")}`;
  return cachedFolder(name, sources, [`${original}/model.json`]);
}
