import { type Command, Option } from "commander";
import { describeModelFile, type ModelDescription } from "../../core/api/describe_model.ts";
import { IMPORTANCE_KINDS, type ImportanceKind } from "../../core/api/internal.ts";
import { count, formatScore, printable } from "../../core/base/text.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { formatPairs } from "../output/format.ts";
import { writeResult } from "../output/output.ts";

interface InspectFlags extends ModelFlags {
  importance?: ImportanceKind;
  json?: boolean;
}

const FEATURES_SHOWN = 50;

export function addInspect(program: Command): void {
  addModelFlags(program.command("inspect"))
    .description("describeModel a model and its features")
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
  const description = await describeModelFile(path, dumpOptionsOf(flags), flags.importance);
  await writeResult(flags.json ? `${JSON.stringify(description)}\n` : inWords(description));
}

function inWords(model: ModelDescription): string {
  const { format, features, classes, importanceKind } = model;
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
