/** What a training run gives, in a form that compares between runs. */
import { trainIn } from "../../core/api/train.ts";
import type { Dataset } from "../../mod.ts";
import { offsetsOf } from "./arrays.ts";
import { digestOf } from "./models.ts";
import { range } from "./random.ts";

export async function resultOf(setting, data, params, valid = data) {
  const options = { rounds: 3, evals: { valid } };
  const { booster, history } = await trainIn({ threads: 1, ...setting }, data, params, options);
  return { model: digestOf(booster), history };
}

export function shardOf(data: Dataset, sizes: number[], rank: number): Dataset {
  const offsets = offsetsOf(sizes);
  return data.take(range(data.rows).slice(offsets[rank], offsets[rank + 1]));
}
