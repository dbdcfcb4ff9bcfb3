/** What follows from a model's objective. */
import { DataError } from "../base/errors.ts";
import { show, showList } from "../base/text.ts";
import type { ClassLabel, DatasetData, Labels } from "../data/dataset_data.ts";
import { IDENTITY, type Link, repeatRow } from "../model/links.ts";
import type { Classes, Model, ModelInfo } from "../model/model.ts";
import type { ResolvedParams } from "../params/params.ts";
import { CategoryIndex } from "../table/category_text.ts";
import { missingValues } from "../table/conventions.ts";
import { classNumbers, FINITE } from "./domains.ts";
import type { Objective } from "./objective.ts";
import { objectiveNamed } from "./objectives.ts";
import { checkLabels, labelsOf, refuseLabel, type Target } from "./target.ts";

export function linkOf({ objective, crossing }: ModelInfo): Link {
  return crossing ? IDENTITY : objectiveNamed(objective).link;
}

/** The margins of a dataset before any tree: its own, or else the model's base score. */
export function baseMargins(
  { objective, baseScore, outputs }: ModelInfo,
  { rows, baseMargins: own, source }: Pick<DatasetData, "rows" | "baseMargins" | "source">,
): Float32Array {
  if (!own) return repeatRow(objectiveNamed(objective).link.toMargins(baseScore), rows);
  if (own.length === rows * outputs) return own.slice();
  throw new DataError(
    `${source} has ${own.length / rows} base margins a row, but the model has ${outputs} outputs.`,
    { code: "bad_shape" },
  );
}

/** What the model says of its objective, as parameters. */
export function savedParams(model: Model): Record<string, string> {
  const names: readonly string[] = objectiveNamed(model.objective).saved?.names ?? [];
  const known = Object.entries(model.objectiveParameters).filter(([name]) => names.includes(name));
  return { ...Object.fromEntries(known), objective: model.objective };
}

/** The labels of a dataset, checked against the model. */
export function targetFor(model: Model, data: DatasetData, parameters: ResolvedParams): Target {
  const objective = objectiveNamed(model.objective);
  const found = labelsOf(data).targets;
  const expected = model.classes.count > 0 || objective.outputs ? 1 : model.outputs;
  if (found !== expected && !(objective.task === "interval" && found === 2)) {
    throw new DataError(
      `${data.source} has ${found} labels a row, but the model has ${expected}.`,
      { code: "bad_label" },
    );
  }
  refuseMarkedLabels(model, data);
  refuseOtherUnit(model, data);
  return targetOf(data, objective, parameters, model.classes);
}

/** Numbers the classes, and checks every label against the objective. */
function targetOf(
  data: DatasetData,
  objective: Objective,
  parameters: ResolvedParams,
  classes: Classes,
): Target {
  const { rows, weights, groups, locate } = data;
  const given = labelsOf(data);
  const { values, names, targets } = given;
  const who = parameters.objective;
  const target = { rows, labels: values, targets, weights, groups, locate };
  if (classes.labels) {
    target.labels = numberClasses(given, classes.labels);
    const stray = target.labels.findIndex(Number.isNaN);
    const expected = `one of the model's classes (${showList(classes.labels)})`;
    if (stray >= 0) {
      refuseLabel(target, stray, who, expected, names?.[values[stray]] ?? values[stray]);
    }
  } else if (typeof names?.[0] === "number") {
    target.labels = values.map((index) => names[index] as number);
  } else if (typeof names?.[0] === "string" && rows > 0) {
    throw new DataError(
      `${who} expects a number as the label, found ${show(names[values[0]])}. ` +
        "For classes, train with the objective binary:logistic or multi:softprob.",
      { code: "bad_label", at: locate(0) },
    );
  }
  const domain = classes.count > 0 ? classNumbers(classes.count) : objective.domain?.(parameters);
  if (domain) checkLabels(target, who, domain);
  if (objective.task === "interval") return asIntervals(target, who);
  if (targets === 2) checkLabels(target, who, FINITE);
  return target;
}

/** A single label is a time that is known exactly. */
function asIntervals(given: Target, who: string): Target {
  const labels = given.targets === 2
    ? given.labels
    : new Float32Array(2 * given.rows).map((_, i) => given.labels[i >> 1]);
  const target = { ...given, labels, targets: 2 };
  for (let at = 0; at < labels.length; at += 2) {
    if (labels[at] <= labels[at + 1] && labels[at + 1] > 0) continue;
    const expected = "a lower bound, and an upper bound that is above 0 and not below it";
    refuseLabel(target, at, who, expected, [labels[at], labels[at + 1]]);
  }
  return target;
}

/** NaN for a label that is none of `classes`. They match by value: a file has 1 or TRUE for true. */
function numberClasses({ values, names }: Labels, classes: readonly ClassLabel[]): Float32Array {
  const index = new CategoryIndex(classes.map(String));
  const known = new Map<number, number>();
  return values.map((value) => {
    if (!known.has(value)) known.set(value, index.find(String(names?.[value] ?? value)) ?? NaN);
    return known.get(value)!;
  });
}

/** Data that was read without the model still has its markers, such as -999, as numbers. */
function refuseMarkedLabels({ schema }: Model, { labels, locate }: DatasetData): void {
  const markers = labels && !labels.names
    ? missingValues("number", schema.conventions).map(Math.fround)
    : [];
  const at = markers.length > 0 ? labels!.values.findIndex((label) => markers.includes(label)) : -1;
  if (at < 0) return;
  throw new DataError(
    (option) =>
      `the label is ${
        labels!.values[at]
      }, which marked a missing value in training. Read the data with ` +
      `${option("missing", schema.conventions!.missing)} and ${option("dropUnlabelled", true)}.`,
    { code: "missing_label", at: locate(Math.floor(at / labels!.targets)) },
  );
}

/** Scores would compare predictions in one unit with labels in another. */
function refuseOtherUnit({ schema: { labelUnit } }: Model, { labels, source }: DatasetData): void {
  if (!labelUnit || !labels?.unit || labels.unit === labelUnit) return;
  throw new DataError(
    `${source} has labels in ${show(labels.unit)}, but the model predicts in ${
      show(labelUnit)
    }. Convert them.`,
    { code: "bad_label" },
  );
}
