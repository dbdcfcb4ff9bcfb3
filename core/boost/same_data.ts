/** Whether a checkpoint is from a run on the data that is given now. */
import { DataError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { spell, type Wording } from "../base/wording.ts";
import type { Feature } from "../data/schema.ts";
import type { Model } from "../model/model.ts";
import { type Fingerprint, PARTS } from "./fingerprint.ts";
import type { Origin } from "./run_state.ts";

type Described = Pick<Origin, "data" | "evals"> & { readonly model: Model };

const CHANGES: Record<keyof Fingerprint, string> = {
  rows: "another number of rows",
  features: "other feature values, or another order of rows",
  labels: "other labels",
  weights: "other weights",
  groups: "other groups",
  baseMargins: "other base margins",
};

/** Without fingerprints, as in version 1, only what the model says of its data can be compared. */
export function checkSameData(
  saved: Described,
  given: Described,
  source: string,
  file?: string,
): void {
  const refuse = (change: string, column?: string): never => {
    throw otherDataError(change, source, file, column);
  };
  const compare = (what: string, then?: Fingerprint, now?: Fingerprint): void => {
    const part = then && now && PARTS.find((part) => then[part] !== now[part]);
    if (part) refuse(`${what} has ${CHANGES[part]}`);
  };
  const differ = (trait: (model: Model) => unknown): boolean =>
    JSON.stringify(trait(saved.model)) !== JSON.stringify(trait(given.model));

  if (differ(({ schema }) => [schema.features.map(({ name }) => name), schema.absent])) {
    refuse("it has other features");
  }
  given.model.schema.features.forEach(({ name, kind }, i) => {
    if (!differ(({ schema }) => encodingOf(schema.features[i]))) return;
    refuse(`column ${show(name)} has other ${kind === "category" ? "categories" : "values"}`, name);
  });
  if (differ(({ classes }) => [classes.count, classes.labels])) refuse("it has other classes");
  compare("the training data", saved.data, given.data);
  for (const [name, now] of given.evals ?? []) {
    compare(`the evaluation set ${show(name)}`, saved.evals?.get(name), now);
  }
  if (differ(({ baseScore }) => [...baseScore])) refuse("it has another base score");
}

export function otherDataError(
  change: Wording,
  source: string,
  file?: string,
  column?: string,
): DataError {
  return new DataError(
    (option) =>
      `${source} is from a run on other data: ${
        spell(change, option)
      }. Remove it, or give the same.`,
    { code: "bad_checkpoint", file, column },
  );
}

function encodingOf(feature: Feature): unknown {
  if (feature.kind === "number") return null;
  return feature.kind === "date" ? feature.origin : feature.categories;
}
