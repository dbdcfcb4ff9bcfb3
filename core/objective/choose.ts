import { contentsOf, type Dataset } from "../data/dataset.ts";
import { distinctIntegers } from "./classes.ts";
import { relevance } from "./domains.ts";
import { labelsOf } from "./target.ts";

/** Up to this many whole numbers, counted from 0, are taken for classes. */
const MOST_NUMBERED_CLASSES = 20;
/** Classes repeat. Fewer rows than this for each value suggest a quantity. */
const LEAST_ROWS_A_CLASS = 3;

/** The objective that the label suggests, and why. */
export function chooseObjective(data: Dataset): { objective: string; reason: string } {
  const contents = contentsOf(data);
  const labels = labelsOf(contents);
  const { names, targets, unsplit: values = labels.values } = labels;
  const { has } = relevance(true);
  if (contents.groups && !names && targets === 1 && values.every(has)) {
    return { objective: "rank:ndcg", reason: "the rows have groups, and the label is a grade" };
  }
  if (targets === 2 && values.includes(Infinity)) {
    return { objective: "survival:aft", reason: "the second label is an open upper bound" };
  }
  const classes = names ?? distinctIntegers(values, MOST_NUMBERED_CLASSES) ?? [];
  const pair = classes.length === 2 && (names || ["0,1", "-1,1"].includes(classes.join()));
  if (pair) return { objective: "binary:logistic", reason: "the label has two values" };
  const numbered = classes.length > 2 && classes.every((label, i) => label === i) &&
    (contents.agreed?.rows ?? values.length) >= LEAST_ROWS_A_CLASS * classes.length &&
    targets === 1;
  if (names || numbered) {
    return { objective: "multi:softprob", reason: `the label has ${classes.length} classes` };
  }
  return { objective: "reg:squarederror", reason: "the label is a number" };
}
