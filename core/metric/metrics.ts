/** Every metric, by XGBoost's name. */
import { UsageError } from "../base/errors.ts";
import { checkChoice, checkObject } from "../base/options.ts";
import { show } from "../base/text.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import type { ResolvedParams } from "../params/params.ts";
import { type CustomMetric, customMetric } from "./custom.ts";
import { ELEMENTWISE } from "./elementwise.ts";
import type { Family, Metric } from "./metric.ts";
import { ORDERED } from "./ordered.ts";
import { RANKING } from "./ranking.ts";

export const METRICS: Readonly<Record<string, Metric | Family>> = {
  ...ELEMENTWISE,
  ...ORDERED,
  ...RANKING,
};

/** A name is `family[@number][-]`. */
export function metricNamed(name: string): Metric {
  const [, family, text, minus] = /^([^@]*?)(?:@(.*?))?(-?)$/s.exec(name)!;
  const entry = METRICS[checkChoice("Metric", family, Object.keys(METRICS))];
  const fail = (problem: string): never => {
    throw new UsageError(`Metric ${show(name)}: ${problem}.`, { code: "bad_parameter" });
  };
  if (minus && !("pick" in entry && entry.takesMinus)) fail(`${family} takes no "-"`);
  if (!("pick" in entry)) {
    return text === undefined ? entry : fail(`${family} takes nothing after "@"`);
  }
  const { expected, has, initial = NaN } = entry.argument;
  const argument = text === undefined ? initial : Number(text.trim() || NaN);
  if (!Number.isFinite(argument) || !has(argument)) {
    fail(`expected a number after "@": ${expected}`);
  }
  return entry.pick(argument, minus !== "");
}

/** The metrics that the parameters name, or else the objective's own; and then the custom ones. */
export function metricsFor(
  parameters: ResolvedParams,
  custom: Readonly<Record<string, CustomMetric>> = {},
): Map<string, Metric> {
  const { task, defaultMetric } = objectiveNamed(parameters.objective);
  const own = defaultMetric(parameters);
  const names = parameters.eval_metric ?? (parameters.disable_default_eval_metric ? [] : [own]);
  const metrics = new Map(names.map((name) => [name, metricNamed(name)]));
  for (const [name, { tasks }] of metrics) {
    if (tasks.includes(task)) continue;
    throw new UsageError(
      `Metric ${
        show(name)
      } does not suit ${parameters.objective}. Use ${own}, or another for its task.`,
      { code: "bad_parameter" },
    );
  }
  for (const [name, given] of Object.entries(checkObject("customMetrics", custom))) {
    if (metrics.has(name)) {
      throw new UsageError(
        `There are two metrics called ${show(name)}.`,
        { code: "conflicting_options" },
      );
    }
    metrics.set(name, customMetric(name, given as CustomMetric));
  }
  return metrics;
}
