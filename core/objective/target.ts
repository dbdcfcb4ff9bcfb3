/** The labels of a dataset as objectives and metrics read them. */
import type { ClassLabel, Contents, Labels } from "../data/contents.ts";
import { DataError, show, showList, UsageError } from "../errors.ts";
import type { Classes } from "./classes.ts";
import type { Domain } from "./objective.ts";
import { objectiveNamed } from "./objectives.ts";

export interface Target {
  readonly rows: number;
  /** Row-major. Classes are numbered. */
  readonly labels: Float32Array;
  readonly targets: number;
  readonly weights?: Float32Array;
}

export function labelsOf({ labels, source }: Contents): Labels {
  if (labels) return labels;
  throw new UsageError(`${source} has no label. Give the label option when making the dataset.`);
}

/** Numbers the classes, and checks every label against the objective. */
export function targetOf(contents: Contents, objective: string, classes: Classes): Target {
  const given = labelsOf(contents);
  const { values, names, targets } = given;
  const refuse = (index: number, expected: string): never => {
    const found = names?.[values[index]] ?? Number(values[index].toPrecision(7));
    throw new DataError(
      `${contents.locate(Math.floor(index / targets))}: ${objective} expects ${expected}, ` +
        `found ${show(found)}.`,
    );
  };

  let labels = values;
  if (classes.labels) {
    labels = numberClasses(given, classes.labels);
    const stray = labels.findIndex(Number.isNaN);
    if (stray >= 0) refuse(stray, `one of the model's classes (${showList(classes.labels)})`);
  } else if (typeof names?.[0] === "string" && values.length > 0) {
    refuse(0, "a number as the label");
  }
  const domain = classes.count > 0 ? classNumbers(classes.count) : objectiveNamed(objective).domain;
  const outside = domain ? labels.findIndex((label) => !domain.has(label)) : -1;
  if (outside >= 0) refuse(outside, domain!.expected);
  return { rows: contents.rows, labels, targets, weights: contents.weights };
}

function classNumbers(count: number): Domain {
  return {
    expected: `a class from 0 to ${count - 1}`,
    has: (label) => Number.isInteger(label) && label >= 0 && label < count,
  };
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
