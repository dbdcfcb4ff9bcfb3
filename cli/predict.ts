import { type Command, Option } from "commander";
import type { Absent } from "../core/data/contents.ts";
import { Booster, modelOf } from "../core/model/booster.ts";
import { readForModel } from "../core/model/read_for_model.ts";
import { addBaseMarginFlag } from "./data_flags.ts";
import { absentOption, threadsOption } from "./options.ts";
import { checkOut, warn, writeResult } from "./output.ts";
import { predictionsAsCsv, predictionsAsJson } from "./prediction_text.ts";

const OUTPUTS = ["value", "margin", "leaf"] as const;

interface PredictFlags {
  output: typeof OUTPUTS[number];
  absent?: Absent;
  baseMargin?: string[];
  out?: string;
  threads?: number;
  json?: boolean;
}

export function addPredict(program: Command): void {
  addBaseMarginFlag(program.command("predict"))
    .description("print a model's prediction for each row of a table, as CSV")
    .argument("<model>", "model file, from Copse or XGBoost")
    .argument("<data>", "CSV, TSV, Parquet or LIBSVM file with the model's features")
    .addOption(
      new Option("--output <kind>", "prediction, raw sum of the trees, or leaf of each tree")
        .choices(OUTPUTS).default("value"),
    )
    .option("--out <file>", "write to a file instead of standard output")
    .addOption(absentOption("as in training"))
    .addOption(threadsOption())
    .option("--json", "print one JSON object instead of CSV")
    .addHelpText(
      "after",
      `
Columns are found by name, in any order. Those the model does not use are skipped.

Example:
  copse predict model.json next_week.csv --out delays.csv`,
    )
    .action(runPredict);
}

async function runPredict(model: string, path: string, flags: PredictFlags): Promise<void> {
  const { output, out, absent, baseMargin, threads } = flags;
  if (out !== undefined) await checkOut(out, [model, path]);
  const booster = await Booster.load(model);
  const data = await readForModel(booster, path, { absent, baseMargin });
  const values = booster.predict(data, { output, threads, onWarning: warn });
  const columns = columnNames(booster, output, data.rows > 0 ? values.length / data.rows : 1);
  await writeResult((flags.json ? predictionsAsJson : predictionsAsCsv)(columns, values), out);
}

function columnNames(booster: Booster, output: PredictFlags["output"], width: number) {
  if (output !== "leaf" && width === 1) return [output === "value" ? "prediction" : "margin"];
  const classes = modelOf(booster).classes.count > 0 ? booster.classes : undefined;
  // The prefix also keeps a class such as "=1+1" from being a formula in a spreadsheet.
  const prefix =
    { value: classes ? "probability" : "prediction", margin: "margin", leaf: "tree" }[output];
  const labels = output === "leaf" ? undefined : classes;
  return Array.from({ length: width }, (_, i) => `${prefix}_${labels?.[i] ?? i}`);
}
