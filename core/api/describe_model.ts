/** A model's shape and features, as plain data. */
import { shortest } from "../base/float32_text.ts";
import type { DumpOptions } from "../io/model/bare_model.ts";
import { decodeModel, formatOf, readModelBytes } from "../io/model/model_file.ts";
import type { ImportanceKind } from "../model/importance.ts";
import { TREE_WORDS } from "../score/layout.ts";
import type { Conventions } from "../table/text_options.ts";
import { boosterOf } from "./booster.ts";
import { layoutOf } from "./forest.ts";

/** What a model has recorded of how its data was written. */
export type Reading = Conventions;

export interface ModelDescription {
  readonly format: string;
  readonly objective: string;
  readonly outputs: number;
  readonly classes?: readonly unknown[];
  readonly baseScore: number[];
  readonly rounds: number;
  readonly trees: number;
  readonly leaves: number;
  readonly depth: number;
  readonly importanceKind: ImportanceKind;
  readonly features: {
    name: string;
    kind: string;
    unit?: string;
    categories?: number;
    importance: number;
  }[];
  readonly reading?: Reading;
}

/** `piped` is the content, where the path cannot give it again. */
export async function describeModelFile(
  path: string,
  options: DumpOptions,
  kind?: ImportanceKind,
  piped?: Uint8Array,
): Promise<ModelDescription> {
  const bytes = piped ?? (await readModelBytes(path)).bytes;
  const model = decodeModel(bytes, path, options);
  const booster = boosterOf(model);
  const { trees, leafIds } = layoutOf(booster.compile());
  const importanceKind = kind ??
    (booster.importance("total_gain")[0]?.score > 0 ? "total_gain" : "weight");
  const scores = new Map(
    booster.importance(importanceKind).map(({ feature, score }) => [feature, score]),
  );
  return {
    format: formatOf(bytes, path).name,
    objective: model.objective,
    outputs: model.outputs,
    classes: booster.classes,
    baseScore: Array.from(model.baseScore, shortest),
    rounds: booster.rounds,
    trees: booster.compile().trees,
    leaves: leafIds.length,
    depth: trees.reduce((most, word, i) => i % TREE_WORDS === 1 ? Math.max(most, word) : most, 0),
    importanceKind,
    features: model.schema.features.map((feature) => ({
      name: feature.name,
      kind: feature.kind,
      unit: feature.kind === "number" ? feature.unit : undefined,
      categories: feature.kind === "category" ? feature.categories?.length : undefined,
      importance: scores.get(feature.name) ?? 0,
    })),
    reading: model.schema.conventions,
  };
}
