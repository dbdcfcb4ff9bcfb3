/** What `copse inspect` says of a model. */
import type { ModelDescription } from "../../core/api/describe_model.ts";
import { count, formatScore, printable } from "../../core/base/text.ts";
import { formatPairs } from "./format.ts";
import { readingPairs } from "./reading.ts";

const FEATURES_SHOWN = 50;

export function modelInWords(model: ModelDescription): string {
  const { format, features, classes, importanceKind } = model;
  const lines = features.slice(0, FEATURES_SHOWN).map((feature) => {
    const { name, kind, unit, categories, importance } = feature;
    const measured = unit ? `${kind} (${printable(unit)})` : kind;
    const holds = categories === undefined ? measured : `${categories} categories`;
    return [printable(name), `${holds.padEnd(16)}  ${formatScore(importance)}`] as const;
  });
  const more = features.length - lines.length;
  return [
    formatPairs([
      ["format", format],
      ["objective", model.objective],
      classes ? ["classes", printable(classes.join(", "))] : ["outputs", String(model.outputs)],
      ["base score", model.baseScore.join(", ")],
      ["trees", `${model.trees} in ${count(model.rounds, "round")}, up to ${model.depth} deep`],
      ["leaves", String(model.leaves)],
      ...readingPairs(model.reading),
    ]),
    `${count(features.length, "feature")}, in order, with their ${importanceKind}:\n`,
    formatPairs(lines, "  "),
    more > 0 ? `  and ${more} more, which --json lists\n` : "",
  ].join("");
}
