/** The labels of a dataset as objectives and metrics read them. */
import type { Parameters } from "../boost/parameters.ts";
import type { ClassLabel, Contents, Labels } from "../data/contents.ts";
import { DataError, show, showList, UsageError } from "../errors.ts";
import type { Classes } from "./classes.ts";
import { classNumbers, type Domain, FINITE } from "./domains.ts";
import type { Objective } from "./objective.ts";

export interface Target extends Pick<Contents, "rows" | "weights" | "groups" | "locate"> {
  /** Row-major. Classes are numbered, and an interval has both of its bounds. */
  readonly labels: Float32Array;
  readonly targets: number;
}

/** What a custom objective or metric knows of the rows, beside their labels. */
export interface RowDetails {
  /** How many margins or predictions a row has. */
  readonly outputs: number;
  /** One for each row, where the data has them. */
  readonly weights?: Float32Array;
  /** Rows of one group have the same number. */
  readonly groups?: Float64Array;
}

/** Copies, so that a user's function cannot change the dataset. */
export function viewOf(
  target: Target,
  outputs: number,
): { labels: Float32Array; details: RowDetails } {
  const { labels, weights, groups } = target;
  return {
    labels: labels.slice(),
    details: { outputs, weights: weights?.slice(), groups: groups?.slice() },
  };
}

export function labelsOf({ labels, source }: Contents): Labels {
  if (labels) return labels;
  throw new UsageError(`${source} has no label. Give the label option when making the dataset.`);
}

/** Numbers the classes, and checks every label against the objective. */
export function targetOf(
  contents: Contents,
  objective: Objective,
  parameters: Parameters,
  classes: Classes,
): Target {
  const { rows, weights, groups, locate } = contents;
  const given = labelsOf(contents);
  const { values, names, targets } = given;
  const who = parameters.objective;
  const target = { rows, labels: values, targets, weights, groups, locate };
  if (classes.labels) {
    target.labels = numberClasses(given, classes.labels);
    const stray = target.labels.findIndex(Number.isNaN);
    const expected = `one of the model's classes (${showList(classes.labels)})`;
    if (stray >= 0) refuse(target, stray, who, expected, names?.[values[stray]] ?? values[stray]);
  } else if (typeof names?.[0] === "number") {
    target.labels = values.map((index) => names[index] as number);
  } else if (typeof names?.[0] === "string" && rows > 0) {
    throw new DataError(
      `${locate(0)}: ${who} expects a number as the label, found ${show(names[values[0]])}. ` +
        "For classes, train with the objective binary:logistic or multi:softprob.",
    );
  }
  const domain = classes.count > 0 ? classNumbers(classes.count) : objective.domain?.(parameters);
  if (domain) checkLabels(target, who, domain);
  if (objective.task === "interval") return asIntervals(target, who);
  if (targets === 2) checkLabels(target, who, FINITE);
  return target;
}

export function checkLabels(target: Target, who: string, domain: Domain): void {
  const outside = target.labels.findIndex((label) => !domain.has(label));
  if (outside >= 0) refuse(target, outside, who, domain.expected, target.labels[outside]);
}

function refuse(
  { locate, targets }: Target,
  index: number,
  who: string,
  expected: string,
  found: unknown,
): never {
  const tidy = (value: unknown): unknown =>
    typeof value === "number" ? +value.toPrecision(7) : value;
  const shown = show(Array.isArray(found) ? found.map(tidy) : tidy(found));
  throw new DataError(
    `${locate(Math.floor(index / targets))}: ${who} expects ${expected}, found ${shown}.`,
  );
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
    refuse(target, at, who, expected, [labels[at], labels[at + 1]]);
  }
  return target;
}

/** NaN for a label that is none of `classes`. A file has 0 and 1 for booleans, and text may too. */
function numberClasses({ values, names }: Labels, classes: readonly ClassLabel[]): Float32Array {
  const key = (label: ClassLabel): string => String(typeof label === "boolean" ? +label : label);
  const numbers = new Map(classes.map((label, i) => [key(label), i]));
  const known = new Map<number, number>();
  return values.map((value) => {
    if (!known.has(value)) known.set(value, numbers.get(key(names?.[value] ?? value)) ?? NaN);
    return known.get(value)!;
  });
}
