/** Every objective, with data that suits it. */
import { Dataset } from "../../../mod.ts";
import { sampleColumns } from "../../support/samples.ts";

const same = (y: number) => y;
const amount = (y: number) => Math.abs(y) + 0.1;
const binary = (y: number) => +(y > 0);
const grade = (y: number) => +(y > -0.5) + +(y > 0.7);

/** Parameters, and a label from a real signal. */
export const CASES: [Record<string, unknown>, (signal: number) => number][] = [
  [{ objective: "reg:squarederror" }, same],
  [{ objective: "reg:squaredlogerror" }, amount],
  [{ objective: "reg:pseudohubererror", huber_slope: 0.7 }, same],
  [{ objective: "reg:absoluteerror" }, same],
  [{ objective: "reg:quantileerror", quantile_alpha: [0.45, 0.5] }, same],
  [{ objective: "reg:expectileerror", expectile_alpha: [0.45, 0.5] }, same],
  [{ objective: "reg:logistic" }, (y) => grade(y) / 2],
  [{ objective: "reg:gamma" }, amount],
  [{ objective: "reg:tweedie", tweedie_variance_power: 1.3 }, (y) => Math.max(y, 0)],
  [{ objective: "count:poisson" }, grade],
  [{ objective: "binary:logistic", scale_pos_weight: 2 }, binary],
  [{ objective: "binary:logitraw" }, binary],
  [{ objective: "binary:hinge" }, binary],
  [{ objective: "multi:softprob", num_class: 3 }, grade],
  [{ objective: "multi:softmax", num_class: 3 }, grade],
  [{ objective: "survival:cox" }, (y) => Math.round(4 * y)],
  [{ objective: "survival:aft" }, amount],
  [{ objective: "rank:pairwise" }, grade],
  [{ objective: "rank:ndcg" }, grade],
  [{ objective: "rank:ndcg", lambdarank_pair_method: "mean" }, grade],
  [{ objective: "rank:map" }, binary],
];

/** Weighted rows. A ranking has queries of 20 rows. */
export function dataFor(params, label: (signal: number) => number, rows: number): Dataset {
  const { smooth, count, y, w } = sampleColumns(rows, { numeric: true });
  const columns = { smooth, count, y: y.map(label), w };
  if (!params.objective.startsWith("rank")) {
    return Dataset.fromColumns(columns, { label: "y", weight: "w" });
  }
  const query = y.map((_, row) => Math.floor(row / 20));
  const roles = { label: "y", weight: "w", group: "query" };
  return Dataset.fromColumns({ ...columns, query, w: query.map((it) => w[it]) }, roles);
}
