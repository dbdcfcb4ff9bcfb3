import type { Command } from "commander";
import { resolveParameters } from "../../core/boost/parameters.ts";
import { localContext } from "../../core/context.ts";
import { contentsOf } from "../../core/data/dataset.ts";
import { DataError, UsageError } from "../../core/errors.ts";
import { Booster, modelOf } from "../../core/model/booster.ts";
import { savedParams } from "../../core/model/model.ts";
import { readForModel } from "../../core/model/read_for_model.ts";
import { addRoleFlags, DATA_HELP, requireLabel, type RoleFlags, rolesOf } from "../data_flags.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../model_flags.ts";
import { metricOption, threadsOption } from "../options.ts";
import { checkOut, note, writeResult } from "../output.ts";
import { writeReport } from "./write.ts";

interface ReportFlags extends RoleFlags, ModelFlags {
  out: string;
  metric?: string[];
  threads?: number;
  json?: boolean;
}

export function addReport(program: Command): void {
  const command = addModelFlags(program.command("report"))
    .description("draw a model, and how it does on a table, as one HTML page")
    .argument("[data...]", DATA_HELP)
    .requiredOption("--out <file>", "where to write the page (required)");
  addRoleFlags(command, "as in training", "for scores and plots of the fit")
    .addOption(metricOption())
    .option("--cache-dir <folder>", "where the rows wait (default: the temporary folder)")
    .addOption(threadsOption())
    .option("--json", "print what was written as one JSON object")
    .addHelpText(
      "after",
      `
Examples:
  copse report model.json --out report.html
  copse report model.json test.csv --label churn --out report.html`,
    )
    .action(runReport);
}

async function runReport(name: string, paths: string[], flags: ReportFlags): Promise<void> {
  const { out, label, metric } = flags;
  if (paths.length === 0 && (label || metric)) {
    throw new UsageError("--label and --metric need a table. Name it after the model.");
  }
  await checkOut(out, [name, ...paths]);
  const booster = await Booster.load(name, dumpOptionsOf(flags));
  const parameters = resolveParameters({ eval_metric: metric }, savedParams(modelOf(booster)));
  // Only a sample is drawn, so the rows need not fit in memory.
  using data = paths.length > 0
    ? await readForModel(booster, paths, { ...rolesOf(flags), stream: true })
    : undefined;
  if (data && metric) requireLabel(data);
  const source = data && contentsOf(data).source;
  if (data?.rows === 0) throw new DataError(`${source} has no rows to report on.`);
  const context = localContext(flags.threads);
  await writeReport({ name, booster, parameters, context, data, source }, out);
  if (flags.json) await writeResult(`${JSON.stringify({ report: out })}\n`);
  else note(`Wrote ${out}.`);
}
