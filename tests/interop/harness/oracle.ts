import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { pythonPath } from "../../../scripts/python.mjs";
import type { TreePair } from "./grown_tree.ts";
import type { Sample } from "./sample.ts";
import { PythonProcess } from "./wire.ts";

/** Each output of `Booster.predict`, as the options of XGBoost's. */
const OUTPUTS = { value: {}, margin: { output_margin: true } };

type Output = keyof typeof OUTPUTS;
export type Params = Record<string, unknown>;

/** The real XGBoost. Models go to it and come from it as files. */
class Oracle extends PythonProcess {
  readonly #folder = mkdtempSync(join(tmpdir(), "copse-interop-"));
  #models = 0;

  constructor() {
    super(pythonPath, fileURLToPath(new URL("oracle.py", import.meta.url)));
  }

  /** An unused path, which is removed on `close`. The extension chooses the model format. */
  modelPath(extension = "json"): string {
    return join(this.#folder, `model_${this.#models++}.${extension}`);
  }

  /** Trains a model and returns its path. */
  async train(data: Sample, params: Params, rounds: number, model = this.modelPath()) {
    await this.call("train", { data, params, rounds, model });
    return model;
  }

  /** Each tree of `model`, beside the one that XGBoost grows from that round's `margins`. */
  regrow(model: string, data: Sample, params: Params, margins: Float32Array[]) {
    return this.call<TreePair[]>("regrow", { model, data, params, margins });
  }

  /** Row-major, as `Booster.predict` is. */
  predict(model: string, data: Sample, output: Output = "value"): Promise<Float32Array> {
    return this.call("predict", { model, data, options: OUTPUTS[output] });
  }

  /** XGBoost's metrics do not read the model's parameters, so any they need are in `params`. */
  evaluate(model: string, data: Sample, metrics: string[], params: Params = {}) {
    return this.call<Record<string, number>>("evaluate", { model, data, metrics, params });
  }

  attributes(model: string): Promise<Record<string, string>> {
    return this.call("attributes", { model });
  }

  override close(): void {
    super.close();
    rmSync(this.#folder, { recursive: true });
  }
}

let current: Oracle | undefined;

/** The oracle of this test file. It starts on first use, and stops after the last test. */
export function xgboost(): Oracle {
  return current ??= new Oracle();
}

afterAll(() => current?.close());
