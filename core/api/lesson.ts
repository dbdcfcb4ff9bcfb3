/** What a model or a training set teaches about reading later data. */
import { UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { ClassLabel } from "../data/dataset_data.ts";
import { type Lesson, Roles } from "../data/roles.ts";
import { TABLE_OPTIONS, type TableOptions } from "../data/table_options.ts";

/** Options of every function that makes a dataset of a table. */
export interface ReadingOptions extends TableOptions {
  /**
   * A `Booster`, or the `Dataset` that one is trained on. The table is read as that was: with its
   * kinds, units, missing markers and order of dates. Columns that it does not use are skipped.
   */
  readonly like?: { readonly features: readonly string[] };
}

export const READING_OPTIONS = [...TABLE_OPTIONS, "like"] as const;

/** Boosters and datasets enter themselves, since each would otherwise have to import the other. */
export const lessons = new WeakMap<object, () => Lesson>();

export function rolesFor(options: ReadingOptions): Roles {
  const { like } = options;
  if (like === undefined) return new Roles(options);
  const lesson = lessons.get(like);
  if (lesson) return new Roles(options, lesson());
  const hint = like instanceof Promise ? " Await it first." : "";
  throw new UsageError(`like: expected a Booster or a Dataset, found ${show(like)}.${hint}`, {
    code: "bad_option",
  });
}

export function labelKind(names: readonly ClassLabel[] | undefined): Lesson["label"] {
  return typeof names?.[0] === "string" ? "category" : "number";
}
