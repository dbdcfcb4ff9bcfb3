import type { Command } from "commander";
import { Booster } from "../../core/api/booster.ts";
import { dataOf } from "../../core/api/dataset.ts";
import { paramsOfScoring } from "../../core/api/settings_for.ts";
import { localContext } from "../../core/base/context.ts";
import { DataError, UsageError } from "../../core/base/errors.ts";
import {
  addRoleFlags,
  DATA_HELP,
  readerLike,
  requireLabel,
  type RoleFlags,
  rolesOf,
} from "../flags/data.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { metricOption, threadsOption } from "../flags/values.ts";
import { checkOut, note, writeResult } from "../output/output.ts";
import { writeReport } from "../output/report.ts";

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
    throw new UsageError(
      "--label and --metric need a table. Name it after the model.",
      { code: "missing_option" },
    );
  }
  await checkOut(out, [name, ...paths]);
  const booster = await Booster.load(name, dumpOptionsOf(flags));
  const parameters = paramsOfScoring(booster, metric);
  // Only a sample is drawn, so the rows need not fit in memory.
  using data = paths.length > 0
    ? await readerLike(booster)(paths, { ...rolesOf(flags), stream: true })
    : undefined;
  if (data && metric) requireLabel(data);
  const source = data && dataOf(data).source;
  if (data?.rows === 0) {
    throw new DataError(`${source} has no rows to report on.`, { code: "no_rows" });
  }
  const context = localContext(flags.threads);
  await writeReport({ name, booster, parameters, context, data, source }, out);
  if (flags.json) await writeResult(`${JSON.stringify({ report: out })}\n`);
  else note(`Wrote ${out}.`);
}
