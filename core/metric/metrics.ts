/** Every metric, by XGBoost's name. */
import { show, UsageError } from "../errors.ts";
import { checkChoice } from "../options.ts";
import { error, logloss, merror, mlogloss, rmse } from "./elementwise.ts";
import type { Metric, MetricEntry } from "./metric.ts";

const METRICS: Record<string, MetricEntry> = { rmse, logloss, error, mlogloss, merror };

export function metricNamed(name: string): Metric {
  const [family, argument] = String(name).split(/@(.*)/);
  const entry = METRICS[checkChoice("Metric", family, Object.keys(METRICS))];
  if (argument === undefined) return typeof entry === "function" ? entry(undefined) : entry;
  if (typeof entry !== "function") {
    throw new UsageError(`Metric ${show(name)}: ${family} takes nothing after "@".`);
  }
  if (argument.trim() === "" || !Number.isFinite(Number(argument))) {
    throw new UsageError(`Metric ${show(name)}: expected a number after "@".`);
  }
  return entry(Number(argument));
}
