/** LambdaMART; see zig/rank/rank_gradients.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import { UsageError } from "../base/errors.ts";
import { weightedMean } from "../base/exact_sums.ts";
import { IDENTITY } from "../model/links.ts";
import type { ResolvedParams } from "../params/params.ts";
import { relevance, ZERO_OR_ONE } from "./domains.ts";
import type { Loss, Objective, Problem } from "./objective.ts";
import { queriesOf } from "./queries.ts";

type Change = Args<"rankGradients">["metric"];

/** What XGBoost's files have for a pair count that was not given. */
const NOT_SET = 2 ** 32 - 1;

function pairCount(parameters: ResolvedParams): number {
  const { lambdarank_num_pair_per_sample: given = NOT_SET, lambdarank_pair_method } = parameters;
  return given !== NOT_SET ? given : lambdarank_pair_method === "topk" ? 32 : 1;
}

function lambdaMart(metric: Change, { target, parameters, shard, context }: Problem): Loss {
  if (!target.groups) {
    throw new UsageError(
      (option) =>
        `${parameters.objective} needs to know the rows of each query. Give the ${
          option("group")
        } option.`,
      { code: "missing_option" },
    );
  }
  const groups = queriesOf(target);
  return {
    intercept: () => Promise.resolve([0]),
    async gradients(margins, pairs, round) {
      const meanWeight = await weightedMean(context, groups.weights);
      kernels().rankGradients({
        metric,
        groups,
        margins,
        labels: target.labels,
        method: parameters.lambdarank_pair_method,
        count: pairCount(parameters),
        draw: { seed: parameters.seed, purpose: "pairs", round, tree: 0, place: 0 },
        firstRow: shard.firstRow,
        exponentialGain: parameters.ndcg_exp_gain,
        normalizeGroups: parameters.lambdarank_normalization,
        normalizeScores: parameters.lambdarank_score_normalization,
        weightScale: 1 / meanWeight,
        pairs,
        threads: context.threads,
      });
    },
  };
}

function ranking(change: Change, metric: string): Objective {
  return {
    task: "ranking",
    link: IDENTITY,
    saved: {
      section: "lambdarank_param",
      names: [
        "lambdarank_normalization",
        "lambdarank_num_pair_per_sample",
        "lambdarank_pair_method",
        "lambdarank_score_normalization",
        "ndcg_exp_gain",
      ],
    },
    defaultMetric: (parameters) =>
      parameters.lambdarank_pair_method === "topk" ? `${metric}@${pairCount(parameters)}` : metric,
    loss: (problem) => lambdaMart(change, problem),
  };
}

export const rankPairwise: Objective = ranking("pairwise", "ndcg");
export const rankMap: Objective = { ...ranking("map", "map"), domain: () => ZERO_OR_ONE };

export const rankNdcg: Objective = {
  ...ranking("ndcg", "ndcg"),
  domain: (parameters) => relevance(parameters.ndcg_exp_gain),
};
