import { describe, test } from "vitest";
import type { Params } from "./harness/oracle.ts";
import {
  agaricus,
  goodMovies,
  higgsWithHoles,
  type Loader,
  movies,
  relevance,
  twoRatings,
} from "./harness/real_data.ts";
import { expectSameTrees } from "./harness/same_trees.ts";
import type { Sample } from "./harness/sample.ts";
import { asSparse, rounded, weighted, withoutCategories } from "./harness/variants.ts";

const ROUNDS = 8;
const LOGISTIC = { objective: "binary:logistic" };
/** More than any feature has distinct values. */
const ALL_BINS = { max_bin: 8192 };

type Case = [name: string, load: Loader, params?: Params];

const changed = (load: Loader, change: (sample: Sample) => Sample): Loader => async (context) =>
  change(await load(context));

const numericMovies = changed(movies, withoutCategories);
const MONOTONE = {
  monotone_constraints: { "IMDB Votes": 1, "Production Budget": -1, "US Gross": 1 },
};
const INTERACTION = {
  interaction_constraints: [["c1", "c4", "c6", "c26"], ["c26", "c27", "c28"], ["c23", "c25"]],
};

const EVERY_METHOD: Case[] = [
  ["movies", numericMovies],
  ["HIGGS with holes", higgsWithHoles, LOGISTIC],
  ["sparse mushrooms", agaricus, LOGISTIC],
  ["sparse relevance", relevance],
  [
    "sparse mushrooms where absent is zero",
    changed(agaricus, (it) => asSparse(it, "zero")),
    LOGISTIC,
  ],
  [
    "sparse HIGGS where absent is zero",
    changed(higgsWithHoles, (it) => asSparse(it, "zero")),
    LOGISTIC,
  ],
  ["movies with gamma", numericMovies, { gamma: 3 }],
  ["HIGGS with gamma", higgsWithHoles, { ...LOGISTIC, gamma: 8 }],
  ["movies with weights", changed(numericMovies, weighted)],
  ["HIGGS with weights", changed(higgsWithHoles, weighted), LOGISTIC],
  ["movies with alpha", numericMovies, { alpha: 2 }],
  ["movies with lambda and min_child_weight", numericMovies, { lambda: 0, min_child_weight: 10 }],
  ["HIGGS with max_delta_step", higgsWithHoles, { ...LOGISTIC, max_delta_step: 0.7 }],
  ["movies with alpha and max_delta_step", numericMovies, { alpha: 1, max_delta_step: 0.7 }],
  ["movies with monotone constraints", numericMovies, MONOTONE],
  ["HIGGS with interaction constraints", higgsWithHoles, { ...LOGISTIC, ...INTERACTION }],
  ["movies at depth 12", numericMovies, { max_depth: 12 }],
];

const LEAF_WISE = { grow_policy: "lossguide", max_depth: 0, max_leaves: 40 };
const VECTORS = { multi_strategy: "multi_output_tree" };

const ONLY_HIST: Case[] = [
  ["movies rounded to fit 256 bins", changed(numericMovies, (it) => rounded(it, 1)), {
    max_bin: 256,
  }],
  ["movies with lossguide", numericMovies, LEAF_WISE],
  ["HIGGS with lossguide and a depth", higgsWithHoles, { ...LOGISTIC, ...LEAF_WISE, max_depth: 6 }],
  ["HIGGS with max_leaves", higgsWithHoles, { ...LOGISTIC, max_leaves: 21 }],
  ["movies with categories", movies],
  ["good movies with categories", goodMovies, LOGISTIC],
  ["movies with one-hot categories", movies, { max_cat_to_onehot: 1000 }],
  ["movies with max_cat_threshold", movies, { max_cat_threshold: 5 }],
  ["movies with categories and monotone constraints", movies, MONOTONE],
  ["two ratings with vector leaves", changed(twoRatings, withoutCategories), VECTORS],
  ["two ratings with vector leaves and categories", twoRatings, VECTORS],
];

function growsTheSame(cases: Case[], shared: Params): void {
  for (const [name, load, params] of cases) {
    test(name, async (context) => {
      await expectSameTrees(await load(context), { ...shared, ...params }, ROUNDS);
    });
  }
}

describe("exact grows XGBoost's trees", () => {
  growsTheSame(EVERY_METHOD, { tree_method: "exact" });
});

describe("with a bin for each value, hist grows XGBoost's trees", () => {
  growsTheSame([...EVERY_METHOD, ...ONLY_HIST], { tree_method: "hist", ...ALL_BINS });
});

describe("with a bin for each value, approx grows XGBoost's trees", () => {
  growsTheSame([["good movies", goodMovies, LOGISTIC]], { tree_method: "approx", ...ALL_BINS });
});
