import { pythonPath } from "../scripts/python.mjs";

export interface Library {
  readonly name: string;
  /** Makes one measurement, from the project root. See job.ts. */
  readonly command: readonly [program: string, ...args: string[]];
}

export const RUNTIMES = {
  deno: {
    name: "Copse (Deno)",
    command: ["deno", "run", "-A", "--v8-flags=--expose-gc", "bench/measure_copse.ts"],
  },
  bun: { name: "Copse (Bun)", command: ["bun", "--expose-gc", "bench/measure_copse.ts"] },
} as const satisfies Record<string, Library>;

/** The library that speeds are given against. */
export const REFERENCE: Library = {
  name: "XGBoost",
  command: [pythonPath, "bench/measure_xgboost.py"],
};

export const PEERS: readonly Library[] = [
  REFERENCE,
  { name: "LightGBM", command: [pythonPath, "bench/measure_lightgbm.py"] },
];
