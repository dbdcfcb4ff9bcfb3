/** The section on how predictions meet the labels. */
import { compareWithConstant } from "../core/api/baseline.ts";
import { modelOf } from "../core/api/booster.ts";
import { dataOf, type Dataset } from "../core/api/dataset.ts";
import { formatScore } from "../core/base/text.ts";
import type { Objective } from "../core/objective/objective.ts";
import { objectiveNamed } from "../core/objective/objectives.ts";
import { linkOf, targetFor } from "../core/objective/of_model.ts";
import { binaryFigures, multiclassFigures } from "./classification.ts";
import { figure, grid, type Html, section, table } from "./html.ts";
import { columnOf, type Outcomes } from "./outcomes.ts";
import { rankingFigures } from "./ranking.ts";
import { histogram, regressionFigures, survivalFigures } from "./regression.ts";
import { outputNames, type Subject, titled } from "./subject.ts";

const FIGURES: Record<Objective["task"], (outcomes: Outcomes) => Html[]> = {
  regression: regressionFigures,
  binary: binaryFigures,
  multiclass: multiclassFigures,
  ranking: rankingFigures,
  hazard: survivalFigures,
  interval: survivalFigures,
};

const HISTOGRAMS_SHOWN = 6;

export async function fitSection(
  { booster, parameters, context }: Subject,
  dataset: Dataset,
  margins: Float32Array,
): Promise<Html> {
  const [model, data, names] = [modelOf(booster), dataOf(dataset), outputNames(booster)];
  const predictions = linkOf(model).scores(margins, model.outputs, context.threads);
  if (!data.labels) {
    const figures = names.slice(0, HISTOGRAMS_SHOWN).map((name, output) =>
      figure(
        titled("The middle 99% of predictions", name),
        histogram(columnOf(predictions, names.length, output), "predicted"),
      )
    );
    const lead = "Add --label COLUMN to see how they compare with the truth.";
    return section("predictions", "Predictions", lead, grid(figures));
  }
  const { scores, baseline } = await compareWithConstant(
    booster,
    dataset,
    margins,
    parameters,
    context,
  );
  const rows = Object.keys(scores).map((metric) => [
    metric,
    formatScore(scores[metric]),
    formatScore(baseline[metric]),
  ]);
  const figures = FIGURES[objectiveNamed(model.objective).task]({
    ...targetFor(model, data, parameters),
    margins,
    predictions,
    names,
    classes: booster.classes?.map(String) ?? [],
  });
  return section("fit", "Fit", "The baseline predicts the same for every row.", [
    rows.length > 0 && table(["metric", "model", "baseline"], rows),
    grid(figures),
  ]);
}
