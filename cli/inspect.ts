import { type Command, Option } from "commander";
import { decodeModel, formatOf, readModelBytes } from "../core/io/model/model_file.ts";
import { boosterOf } from "../core/model/booster.ts";
import { layoutOf } from "../core/model/forest.ts";
import { IMPORTANCE_KINDS, type ImportanceKind } from "../core/model/importance.ts";
import { TREE_WORDS } from "../core/model/layout.ts";
import type { Model } from "../core/model/model.ts";
import { shortest } from "../core/io/float32_text.ts";
import { count, formatPairs, formatScore, printable } from "./format.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "./model_flags.ts";
import { writeResult } from "./output.ts";

interface InspectFlags extends ModelFlags {
  importance?: ImportanceKind;
  json?: boolean;
}

interface Description {
  readonly objective: string;
  readonly outputs: number;
  readonly classes?: readonly unknown[];
  readonly baseScore: number[];
  readonly rounds: number;
  readonly trees: number;
  readonly leaves: number;
  readonly depth: number;
  readonly importanceKind: ImportanceKind;
  readonly features: { name: string; kind: string; categories?: number; importance: number }[];
}

const FEATURES_SHOWN = 50;

export function addInspect(program: Command): void {
  addModelFlags(program.command("inspect"))
    .description("describe a model and its features")
    .addOption(
      new Option(
        "--importance <kind>",
        "what to measure (default: total_gain, if the file has gains)",
      )
        .choices(IMPORTANCE_KINDS),
    )
    .option("--json", "print the description as one JSON object")
    .action(runInspect);
}

async function runInspect(path: string, flags: InspectFlags): Promise<void> {
  const { bytes } = await readModelBytes(path);
  const { name: format } = formatOf(bytes, path);
  const description = describe(decodeModel(bytes, path, dumpOptionsOf(flags)), flags.importance);
  await writeResult(
    flags.json ? `${JSON.stringify({ format, ...description })}\n` : inWords(format, description),
  );
}

function describe(model: Model, kind: ImportanceKind | undefined): Description {
  const booster = boosterOf(model);
  const { trees, leafIds } = layoutOf(booster.compile());
  const importanceKind = kind ??
    (booster.importance("total_gain")[0]?.score > 0 ? "total_gain" : "weight");
  const scores = new Map(
    booster.importance(importanceKind).map(({ feature, score }) => [feature, score]),
  );
  return {
    objective: model.objective,
    outputs: model.outputs,
    classes: booster.classes,
    baseScore: Array.from(model.baseScore, shortest),
    rounds: booster.rounds,
    trees: booster.compile().trees,
    leaves: leafIds.length,
    depth: trees.reduce((most, word, i) => i % TREE_WORDS === 1 ? Math.max(most, word) : most, 0),
    importanceKind,
    features: model.schema.features.map((feature) => ({
      name: feature.name,
      kind: feature.kind,
      categories: feature.kind === "category" ? feature.categories?.length : undefined,
      importance: scores.get(feature.name) ?? 0,
    })),
  };
}

function inWords(format: string, model: Description): string {
  const { features, classes, importanceKind } = model;
  const lines = features.slice(0, FEATURES_SHOWN).map(({ name, kind, categories, importance }) => {
    const holds = categories === undefined ? kind : `${categories} categories`;
    return [printable(name), `${holds.padEnd(16)}  ${formatScore(importance)}`] as const;
  });
  const more = features.length - lines.length;
  return [
    formatPairs([
      ["format", format],
      ["objective", model.objective],
      classes ? ["classes", printable(classes.join(", "))] : ["outputs", String(model.outputs)],
      ["base score", model.baseScore.join(", ")],
      ["trees", `${model.trees} in ${count(model.rounds, "round")}, up to ${model.depth} deep`],
      ["leaves", String(model.leaves)],
    ]),
    `${count(features.length, "feature")}, in order, with their ${importanceKind}:\n`,
    formatPairs(lines, "  "),
    more > 0 ? `  and ${more} more, which --json lists\n` : "",
  ].join("");
}
