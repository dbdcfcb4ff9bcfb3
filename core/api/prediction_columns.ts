import { DataError } from "../base/errors.ts";
import { SOFTMAX } from "../model/links.ts";
import { linkOf } from "../objective/of_model.ts";
import { type Booster, modelOf, type OUTPUTS } from "./booster.ts";

const MOST_COLUMNS = 2 ** 24;

/** Every name has a prefix, which also keeps a class such as "=1+1" from being a formula in a spreadsheet. */
export function predictionColumns(booster: Booster, output: typeof OUTPUTS[number]): string[] {
  const model = modelOf(booster);
  const labels = model.classes.count > 0 ? booster.classes : undefined;
  const each = (prefix: string): string[] =>
    model.outputs === 1
      ? [prefix]
      : Array.from(model.baseScore, (_, i) => `${prefix}_${labels?.[i] ?? i}`);
  const terms = [...booster.features, "(bias)"];
  switch (output) {
    case "value":
      if (!labels) return each("prediction");
      return linkOf(model) === SOFTMAX ? each("probability") : ["prediction"];
    case "margin":
      return each("margin");
    case "leaf":
      return model.rounds.flat().map((_, i) => `tree_${i}`);
    case "contribs":
      return each("contrib").flatMap((prefix) => terms.map((term) => `${prefix}_${term}`));
    case "interactions":
      if (model.outputs * terms.length ** 2 > MOST_COLUMNS) {
        throw new DataError(
          `The interactions of ${
            terms.length - 1
          } features need more than ${MOST_COLUMNS} columns.`,
          { code: "too_large" },
        );
      }
      return each("interaction").flatMap((prefix) =>
        terms.flatMap((a) => terms.map((b) => `${prefix}_${a}*${b}`))
      );
  }
}
