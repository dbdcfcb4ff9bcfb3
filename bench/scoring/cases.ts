import * as models from "./models.ts";
import type { Target } from "../contest.ts";
import { type Library, peer, REFERENCE } from "../libraries.ts";

/** Predictions, or SHAP contributions: of all rows in one call, or of one row a call. */
export type Task = "batch" | "row" | "contribs" | "row-contribs";

export interface Scorer extends Library {
  /** What makes its own form of a model, if it needs one. See convertedFolder. */
  readonly converter?: readonly string[];
}

export interface Case {
  readonly model: models.Model;
  readonly task: Task;
  readonly rows: number;
  readonly peers: readonly Scorer[];
  readonly target: Target;
}

const here = (file: string): string => `bench/scoring/${file}`;

const XGBOOST = peer(REFERENCE, here("time_xgboost.py"));
const TL2CGEN = {
  ...peer("tl2cgen", here("time_tl2cgen.py")),
  converter: [here("make_tl2cgen.py")],
};
const TL2CGEN_FROM_C = {
  ...peer("tl2cgen", here("time_tl2cgen_caller.py"), "from C"),
  converter: [here("make_tl2cgen_caller.py"), here("tl2cgen_caller.c")],
};
const ONNX = { ...peer("ONNX Runtime", here("time_onnx.py")), converter: [here("make_onnx.py")] };

const BATCH = { task: "batch", rows: 100_000, peers: [XGBOOST], target: { reference: 6 } } as const;
const AGAINST_ALL = { peers: [XGBOOST, TL2CGEN, ONNX], target: { reference: 10, fastest: 1 } };

export const CASES: Readonly<Record<string, Case>> = {
  "score-narrow": { ...BATCH, ...AGAINST_ALL, model: models.NARROW },
  "score-medium": { ...BATCH, ...AGAINST_ALL, model: models.MEDIUM },
  "score-wide": { ...BATCH, model: models.WIDE, target: {} },
  "score-deep": { ...BATCH, model: models.DEEP },
  "score-leafwise": { ...BATCH, model: models.LEAFWISE },
  "score-categorical": { ...BATCH, model: models.CATEGORICAL },
  "row-short": {
    model: models.SHORT,
    task: "row",
    rows: 20_000,
    peers: [XGBOOST, TL2CGEN_FROM_C, ONNX],
    target: { fastest: 1 },
  },
  "row-narrow": { ...AGAINST_ALL, model: models.NARROW, task: "row", rows: 5000, target: {} },
  shap: { ...BATCH, model: models.MEDIUM, task: "contribs", rows: 1000, target: { reference: 4 } },
  "shap-row": {
    ...BATCH,
    model: models.MEDIUM,
    task: "row-contribs",
    rows: 500,
    target: { reference: 3 },
  },
};
