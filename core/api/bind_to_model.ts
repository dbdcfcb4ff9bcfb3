/** Binding for a model whose file does not say how wide its data is. */
import { bind } from "../data/bind.ts";
import { type DatasetData, defaultNames } from "../data/dataset_data.ts";
import type { Features } from "../data/features.ts";
import type { ModelInfo } from "../model/model.ts";

/** As `bind`; but where the model has `splitFeatures`, only those columns matter. */
export function bindToModel(
  data: DatasetData,
  { schema, splitFeatures }: Pick<ModelInfo, "schema" | "splitFeatures">,
  options: Parameters<typeof bind>[2],
): Features {
  if (!splitFeatures) return bind(data, schema, options);
  if (!data.named && data.features.length > schema.features.length) {
    // Under the names that the model uses, further columns are passed over like any others.
    const store = data.store.kind === "sparse"
      ? { ...data.store, widthInferred: false }
      : data.store;
    const features = defaultNames(data.features.length);
    return bind({ ...data, store, features, named: true }, schema, options);
  }
  const present = new Set(data.named && data.store.kind !== "sparse" ? data.features : []);
  const read = schema.features.filter((_, i) => splitFeatures.has(i));
  if (!read.every(({ name }) => present.has(name))) return bind(data, schema, options);
  // No tree reads the other features, so any column can stand in for one that is absent.
  const features = schema.features.map((feature) => present.has(feature.name) ? feature : read[0]);
  return bind(data, { ...schema, features }, options);
}
