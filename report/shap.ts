/** The sections that explain predictions. */
import { modelOf } from "../core/api/booster.ts";
import type { Dataset } from "../core/api/dataset.ts";
import { count } from "../core/base/text.ts";
import { LOG, LOGIT, SOFTMAX } from "../core/model/links.ts";
import { linkOf } from "../core/objective/of_model.ts";
import { dependencePlot } from "./dependence.ts";
import { explainSample } from "./explanation.ts";
import { figure, grid, type Html, markup, section } from "./html.ts";
import { shapSummary } from "./shap_summary.ts";
import { outputNames, type Subject, titled } from "./subject.ts";
import { clip } from "./text.ts";

const MOST = { outputs: 6, features: 12 };
const DEPENDENCE_PLOTS = 7;

export function shapSection({ booster, context }: Subject, data: Dataset): Html | undefined {
  if (booster.importance("weight").length === 0) return undefined;
  const { rows, outputs } = explainSample(booster, data, MOST, context.threads);
  const names = outputNames(booster);
  const parts = outputs.filter(({ effects }) => effects.length > 0).map((part, i) => {
    const name = names[part.output];
    const figures = grid([
      figure(titled("SHAP summary", name), shapSummary(part.effects), "wide"),
      part.effects.slice(0, DEPENDENCE_PLOTS).map((effect) =>
        figure(`Dependence on ${clip(effect.feature.name, 400)}`, dependencePlot(effect))
      ),
    ]);
    return names.length === 1
      ? figures
      : markup`<details${i === 0 && " open"}><summary>${name}</summary>${figures}</details>`;
  });
  const lead = [
    `A dot is one of ${count(rows, "row")}. Its SHAP value is what the feature adds to the row's `,
    `${marginInWords(booster)}, and ± is the mean size of that.`,
    outputs.length < names.length &&
    ` Of ${names.length} outputs, these are the ${outputs.length} that the features move most.`,
  ];
  return section("shap", "What moves the predictions", lead, parts);
}

function marginInWords(booster: Subject["booster"]): string {
  const model = modelOf(booster);
  const link = linkOf(model);
  if (link === LOGIT) {
    return model.outputs === 1 && booster.classes
      ? `log-odds of class ${booster.classes[1]}`
      : "log-odds";
  }
  if (link === LOG) return "log prediction";
  return link === SOFTMAX || booster.classes ? "margin" : "prediction";
}
