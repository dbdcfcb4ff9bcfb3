import { type Command, Option } from "commander";
import { Booster, OUTPUTS, type PredictOptions } from "../../core/api/booster.ts";
import type { Dataset } from "../../core/api/dataset.ts";
import type { Absent, TextOptions } from "../../core/api/internal.ts";
import { predictionColumns } from "../../core/api/prediction_columns.ts";
import { batchesForModel } from "../../core/api/read_for_model.ts";
import { type CopseWarning, eachOnce } from "../../core/base/errors.ts";
import { addBaseMarginFlag, DATA_HELP } from "../flags/data.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { addTextFlags, textOptionsOf } from "../flags/text.ts";
import { absentOption, threadsOption } from "../flags/values.ts";
import { checkOut, warn, writeResult } from "../output/output.ts";
import { type FormatFlags, PREDICTION_FORMATS, writerOf } from "../output/prediction_formats.ts";

interface PredictFlags extends FormatFlags, ModelFlags, TextOptions {
  output: typeof OUTPUTS[number];
  absent?: Absent;
  baseMargin?: string[];
  unseenCategory: PredictOptions["unseenCategory"];
  threads?: number;
}

/** Results are made and written in pieces of about this many values. */
const PIECE_VALUES = 2 ** 20;

export function addPredict(program: Command): void {
  addTextFlags(addBaseMarginFlag(addModelFlags(program.command("predict"))))
    .description("print a model's prediction for each row of a table")
    .argument("<data...>", DATA_HELP)
    .addOption(
      new Option(
        "--output <kind>",
        "prediction, raw sum of the trees, leaf of each tree, or SHAP values",
      )
        .choices(OUTPUTS).default("value"),
    )
    .option("--out <file>", "write to a file instead of standard output")
    .addOption(
      new Option("--format <name>", "what to write (default: by the ending of --out, or csv)")
        .choices(PREDICTION_FORMATS).conflicts("json"),
    )
    .addOption(
      new Option("--unseen-category <meaning>", "what a category is that training has not seen")
        .choices(["missing", "error"]).default("missing"),
    )
    .addOption(absentOption("as in training"))
    .addOption(threadsOption())
    .option("--json", "print one JSON object instead of CSV")
    .addHelpText(
      "after",
      `
Columns are found by name, in any order. Those the model does not use are skipped.

Examples:
  copse predict model.json next_week.csv --out delays.csv
  copse predict model.json next_week.csv --output contribs --out why.arrow`,
    )
    .action(runPredict);
}

async function runPredict(model: string, paths: string[], flags: PredictFlags): Promise<void> {
  const { output, out, absent, baseMargin, unseenCategory, threads } = flags;
  const write = writerOf(flags);
  if (out !== undefined) await checkOut(out, [model, ...paths]);
  const booster = await Booster.load(model, dumpOptionsOf(flags));
  const data = batchesForModel(booster, paths, {
    ...textOptionsOf(flags),
    absent,
    baseMargin,
    threads,
    onWarning: warn,
  });
  const columns = predictionColumns(booster, output);
  const options = { output, unseenCategory, threads, onWarning: eachOnce(warn, topicOf) };
  const pieces = predictInPieces(
    booster,
    data,
    options,
    Math.ceil(PIECE_VALUES / Math.max(columns.length, 1)),
  );
  await writeResult(write(columns, pieces), out);
}

/** Each batch would otherwise report the unseen categories of a column again. */
function topicOf({ code, column }: CopseWarning): string {
  return `${code} ${column}`;
}

async function* predictInPieces(
  booster: Booster,
  batches: AsyncIterable<Dataset>,
  options: PredictOptions,
  size: number,
): AsyncGenerator<Float32Array> {
  for await (const data of batches) {
    for (let first = 0; first === 0 || first < data.rows; first += size) {
      const rows = new Uint32Array(Math.min(size, data.rows - first)).map((_, i) => first + i);
      yield booster.predict(rows.length === data.rows ? data : data.take(rows), options);
    }
  }
}
