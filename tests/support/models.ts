/** Small models, and what their files hold. */
import { createHash } from "node:crypto";
import { Booster, Dataset, train } from "../../mod.ts";

/** One round with these reproduces the mean label of every group that the features tell apart. */
export const MEMORISE = { eta: 1, lambda: 0, min_child_weight: 0, max_depth: 20 };

/** Trains on columns whose label is `y`; one round unless the options say otherwise. */
export async function fit(columns, params = {}, options = {}): Promise<Booster> {
  const data = Dataset.fromColumns(columns, { label: "y", weight: columns.w && "w" });
  return (await train(data, params, { rounds: 1, ...options })).booster;
}

export const digestOf = (booster: Booster): string =>
  createHash("sha256").update(booster.toBytes()).digest("hex");

export const documentOf = (booster: Booster) =>
  JSON.parse(new TextDecoder().decode(booster.toBytes()));

export const treesOf = (booster: Booster) =>
  documentOf(booster).learner.gradient_booster.model.trees;

export const loadDocument = (document: unknown): Promise<Booster> =>
  Booster.load(new TextEncoder().encode(JSON.stringify(document)));
