import { pythonPath } from "../../scripts/python.mjs";
import type { Library } from "../libraries.ts";

/** A binary classifier from make_model.py. */
export interface ModelShape {
  readonly features: number;
  readonly depth: number;
  readonly trees: number;
  readonly trainingRows: number;
}

/** All rows in one call, one row a call, or the SHAP contributions of all rows in one call. */
export type Task = "batch" | "row" | "contribs";

export interface Case {
  readonly model: ModelShape;
  readonly task: Task;
  readonly rows: number;
}

export interface Scorer extends Library {
  /** Whether it gives SHAP values. */
  readonly explains: boolean;
}

/** The set-up of FastForest's benchmark. */
const NARROW = { features: 5, depth: 6, trees: 1000, trainingRows: 10_000 };
const MEDIUM = { ...NARROW, features: 28 };
/** With fewer rows, most trees would stop well above their depth. */
const DEEP = { ...MEDIUM, depth: 10, trees: 300, trainingRows: 50_000 };

export const CASES: Readonly<Record<string, Case>> = {
  narrow: { model: NARROW, task: "batch", rows: 100_000 },
  medium: { model: MEDIUM, task: "batch", rows: 100_000 },
  wide: { model: { ...NARROW, features: 200 }, task: "batch", rows: 100_000 },
  deep: { model: DEEP, task: "batch", rows: 100_000 },
  row: { model: NARROW, task: "row", rows: 5000 },
  shap: { model: MEDIUM, task: "contribs", rows: 1000 },
};

const COPSE = "bench/scoring/time_copse.ts";

export const RUNTIMES = {
  deno: { name: "Copse (Deno)", command: ["deno", "run", "-A", COPSE], explains: true },
  bun: { name: "Copse (Bun)", command: ["bun", COPSE], explains: true },
} as const satisfies Record<string, Scorer>;

function peer(name: string, script: string, explains = false): Scorer {
  return { name, command: [pythonPath, `bench/scoring/${script}`], explains };
}

/** The library that speeds and results are given against. */
export const REFERENCE = peer("XGBoost", "time_xgboost.py", true);

export const PEERS = [
  REFERENCE,
  peer("tl2cgen", "time_tl2cgen.py"),
  peer("ONNX Runtime", "time_onnx.py"),
];
