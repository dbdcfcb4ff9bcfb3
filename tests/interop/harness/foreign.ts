/** Models that other libraries train, with rows to score and the libraries' own answers. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { olderXgboostPath, pythonPath } from "../../../scripts/python.mjs";
import { scratchFolder } from "../../support/scratch.ts";
import { PythonProcess } from "./wire.ts";

export interface Recipe {
  params: Record<string, unknown>;
  label?: "positive" | "share" | "binary" | "classes" | "targets";
  /** The last feature is categorical, and given as codes. */
  codes?: boolean;
  /** The last feature is a data frame's categories, of this dtype. */
  dictionary?: string;
  ordered?: boolean;
  stopsEarly?: boolean;
}

export type Answers = Record<"value" | "margin" | "leaf", Float64Array>;

interface Trained extends Answers {
  /** The path of the model, without its extension. */
  stem: string;
  /** Row-major, with categories as codes. They have holes, and lie on and beside each threshold. */
  rows: Float64Array;
  /** The same rows, with categories as values. */
  columns: Record<string, Float64Array | (string | number | null)[]>;
  contribs: Float64Array;
  trainedRounds: number;
}

const started = new Map<string, Promise<Library>>();

class Library extends PythonProcess {
  constructor(script: string) {
    super(pythonPath, fileURLToPath(new URL(script, import.meta.url)));
  }

  async train(recipe: Recipe): Promise<Trained> {
    const stem = join(scratchFolder(), "model");
    return { ...await this.call<Trained>("train", { recipe, stem }), stem };
  }
}

function once(name: string, start: () => Promise<Library>): Promise<Library> {
  if (!started.has(name)) started.set(name, start());
  return started.get(name)!;
}

/** The pinned XGBoost, or one of OLDER_XGBOOST. */
export function xgboostAt(version = "pinned"): Promise<Library> {
  return once(version, async () => {
    const library = new Library("foreign_xgboost.py");
    const folder = version === "pinned" ? null : olderXgboostPath(version);
    const found = await library.call("prefer", { folder });
    if (folder) expect(found, '"npm run test:interop" installs the older versions').toBe(version);
    return library;
  });
}

export function lightgbm(): Promise<Library> {
  return once("lightgbm", () => Promise.resolve(new Library("foreign_lightgbm.py")));
}

afterAll(() => Promise.allSettled([...started.values()].map(async (it) => (await it).close())));
