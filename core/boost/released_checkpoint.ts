/**
 * Checkpoints of Copse 0.1.0, whose rules for data differ: rows of weight 0 shaped the categories, the
 * date origins and the base score, text kept its spaces, and more columns were categories. Such a run
 * goes on by its own schema. It has no fingerprint, so only what its model says of the data is compared.
 */
import { show } from "../base/text.ts";
import { DataError } from "../base/errors.ts";
import type { Wording } from "../base/wording.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { schemaOf } from "../data/infer_schema.ts";
import type { Feature, Schema } from "../data/schema.ts";
import { locateShard } from "../data/shard.ts";
import type { Model } from "../model/model.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { targetFor } from "../objective/of_model.ts";
import { hasValues, whole } from "../table/cells.ts";
import { Dictionary } from "../table/dictionary.ts";
import { columnOf } from "../table/memory_table.ts";
import { isIndexName } from "../table/names.ts";
import type { StoredColumn } from "../table/table.ts";
import { spellDate } from "../table/times.ts";
import { firstModel, withBaseScore, withGivenBaseScore } from "./first_model.ts";
import type { Plan } from "./plan.ts";

type Refuse = (change: Wording, column?: string) => never;

/** Turns back into categories what the checkpoint has as such, and is now read as numbers or dates. */
export function withReleasedKinds(data: DatasetData, schema: Schema): DatasetData {
  const { store, conventions } = data;
  if (store.kind !== "columns") return data;
  const features = new Map(schema.features.map((feature) => [feature.name, feature]));
  const columns = store.columns.map((column, i): StoredColumn => {
    const feature = features.get(data.features[i]);
    const categories = feature?.kind === "category" && feature.categories;
    if (!categories || column.kind === "category" || !hasValues(column)) return column;
    const { name, kind } = column;
    const codes = codesByValue(categories, column, conventions);
    if (!codes) return column;
    // A value that the checkpoint lacks stays a category of its own, as an evaluation set may have.
    const dictionary = new Dictionary(name);
    for (const text of categories) dictionary.code(text);
    const values = Float32Array.from(whole(column).values, (value) => {
      if (Number.isNaN(value)) return NaN;
      if (!codes.has(value)) {
        codes.set(value, dictionary.code(kind === "date" ? spellDate(value) : String(value)));
      }
      return codes.get(value)!;
    });
    return dictionary.finish(values);
  });
  return { ...data, store: { ...store, columns }, agreed: undefined };
}

/** Undefined where reading loses a difference, as between "5 min" and "5.0 min", or "?" and a gap. */
function codesByValue(
  categories: readonly string[],
  { name, kind }: StoredColumn,
  conventions: DatasetData["conventions"],
): Map<number, number> | undefined {
  try {
    const { values } = columnOf(name, categories, { kind, anyUnit: true }, { conventions });
    const codes = new Map(Array.from(values, (value, code) => [value, code]));
    return codes.size === categories.length && !codes.has(NaN) ? codes : undefined;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

/** Refuses data of which 0.1.0 would have made another first model than that of `saved`. */
export async function checkReleasedData(
  saved: Model,
  data: DatasetData,
  { parameters, context, baseScore }: Plan,
  refuse: Refuse,
): Promise<void> {
  const schema = schemaOf(data);
  const [then, now] = [saved.schema, schema].map(({ features }) => features.map((it) => it.name));
  if (!same([then, saved.schema.absent], [now, schema.absent])) {
    // A data frame's index was a feature then, and the columns of a folder's names were not.
    const mendable = schema.named && then.every((name) => now.includes(name) || isIndexName(name));
    refuse((option) =>
      "it has other features" +
      (mendable ? ` (${option("features", then)} takes those of before)` : "")
    );
  }
  saved.schema.features.forEach((feature, i) => {
    if (same(encodingOf(feature), encodingOf(schema.features[i]))) return;
    const { name, kind } = feature;
    if (kind === "category" && schema.features[i].kind !== kind) {
      refuse(
        (option) =>
          `column ${show(name)} is not read as categories (${
            option("categorical", [name])
          } does that)`,
        name,
      );
    }
    refuse(`column ${show(name)} has other ${kind === "category" ? "categories" : "values"}`, name);
  });

  const blank = firstModel(data, schema, parameters);
  const classesOf = ({ classes }: Model) => [classes.count, tidied(classes.labels ?? [])];
  if (!same(classesOf(saved), classesOf(blank))) refuse("it has other classes");
  const shard = await locateShard(context.world, data.rows);
  const target = targetFor(saved, data, parameters);
  const problem = { target, outputs: blank.outputs, parameters, shard, context };
  const first = baseScore
    ? withGivenBaseScore(blank, baseScore)
    : withBaseScore(blank, await objectiveNamed(blank.objective).loss(problem).intercept());
  if (!same([...saved.baseScore], [...first.baseScore])) refuse("it has another base score");
}

function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function encodingOf(feature: Feature): unknown {
  if (feature.kind === "date") return feature.origin;
  return feature.kind === "category" ? tidied(feature.categories ?? []) : [];
}

function tidied(texts: readonly unknown[]): string[] {
  return [...new Set(texts.map((text) => String(text).trim()))].filter(Boolean).sort();
}
