/** Metrics that are a mean over queries; see zig/rank/sum_rankings.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import { UsageError } from "../base/errors.ts";
import { sumOverWorkers } from "../base/exact_sums.ts";
import { show } from "../base/text.ts";
import { relevance, ZERO_OR_ONE, ZERO_TO_ONE } from "../objective/domains.ts";
import { queriesOf } from "../objective/queries.ts";
import { checkLabels } from "../objective/target.ts";
import { type Family, SCALAR_TASKS, type Scorer, type Subject } from "./metric.ts";

type Kind = Args<"sumRankings">["metric"];

/** XGBoost's cutoff where a name has none. */
const DEFAULT_CUTOFF = 32;

function byQuery(metric: Kind, cutoff: number, withoutRelevant: number, subject: Subject): Scorer {
  const { name, target, outputs, parameters: { ndcg_exp_gain: exponentialGain }, context } =
    subject;
  if (outputs > 1) {
    throw new UsageError(
      `Metric ${show(name)} needs a model with one output.`,
      { code: "bad_parameter" },
    );
  }
  const domain = {
    ndcg: relevance(exponentialGain),
    map: ZERO_OR_ONE,
    precision: ZERO_OR_ONE,
    aucpr: ZERO_TO_ONE,
    auc: undefined,
  }[metric];
  if (domain) checkLabels(target, `the metric ${name}`, domain);
  const { labels } = target;
  const args = {
    metric,
    groups: queriesOf(target),
    labels,
    cutoff,
    exponentialGain,
    withoutRelevant,
  };
  return async (predictions) => {
    const { sum, weight } = await sumOverWorkers(context, (totals) => {
      kernels().sumRankings({ ...args, predictions, totals, threads: context.threads });
    });
    return sum / weight;
  };
}

export function areaByQuery(metric: "auc" | "aucpr", subject: Subject): Scorer {
  return byQuery(metric, 1, NaN, subject);
}

function atCutoff(metric: Kind): Family {
  return {
    argument: {
      expected: "a whole number of ranks from 1",
      has: (ranks) => Number.isSafeInteger(ranks) && ranks >= 1,
      initial: DEFAULT_CUTOFF,
    },
    takesMinus: metric !== "precision",
    pick: (cutoff, minus) => ({
      maximize: true,
      tasks: SCALAR_TASKS,
      reads: ["ndcg_exp_gain"],
      prepare: (subject) => byQuery(metric, cutoff, minus ? 0 : 1, subject),
    }),
  };
}

export const RANKING: Readonly<Record<string, Family>> = {
  ndcg: atCutoff("ndcg"),
  map: atCutoff("map"),
  pre: atCutoff("precision"),
};
