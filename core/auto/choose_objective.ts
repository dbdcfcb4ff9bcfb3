import type { DatasetData } from "../data/dataset_data.ts";
import { distinctIntegers } from "../objective/classes.ts";
import { relevance } from "../objective/domains.ts";
import { labelsOf } from "../objective/target.ts";

/** Up to this many whole numbers, counted from 0, are taken for classes. */
const MOST_NUMBERED_CLASSES = 20;
/** Classes repeat. Fewer rows than this for each value suggest a quantity. */
const LEAST_ROWS_A_CLASS = 3;

/** The objective that the label suggests, and why. */
export function chooseObjective(data: DatasetData): { objective: string; reason: string } {
  const labels = labelsOf(data);
  const { names, targets, unsplit: values = labels.values } = labels;
  const { has } = relevance(true);
  if (data.groups && !names && targets === 1 && values.every(has)) {
    return { objective: "rank:ndcg", reason: "the rows have groups, and the label is a grade" };
  }
  if (targets === 2 && values.includes(Infinity)) {
    return { objective: "survival:aft", reason: "the second label is an open upper bound" };
  }
  const classes = names ?? distinctIntegers(values, MOST_NUMBERED_CLASSES) ?? [];
  const pair = classes.length === 2 && (names || ["0,1", "-1,1"].includes(classes.join()));
  if (pair) return { objective: "binary:logistic", reason: "the label has two values" };
  const numbered = classes.length > 2 && classes.every((label, i) => label === i) &&
    (data.agreed?.rows ?? values.length) >= LEAST_ROWS_A_CLASS * classes.length &&
    targets === 1;
  if (names || numbered) {
    return { objective: "multi:softprob", reason: `the label has ${classes.length} classes` };
  }
  return { objective: "reg:squarederror", reason: "the label is a number" };
}
