import process from "node:process";
import { type Command, Option } from "commander";
import { describeUnlessModel, FoundModel } from "../../core/api/describe_file.ts";
import { describeModelFile } from "../../core/api/describe_model.ts";
import { IMPORTANCE_KINDS, type ImportanceKind, TEXT_OPTIONS } from "../../core/api/internal.ts";
import { eachOnce, UsageError } from "../../core/base/errors.ts";
import { DATA_HELP, rolesOf, type TrainingDataFlags } from "../flags/data.ts";
import { addDumpFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { addTextFlags } from "../flags/text.ts";
import { collect } from "../flags/values.ts";
import { formatJson } from "../output/format.ts";
import { modelInWords } from "../output/model_description.ts";
import { warn, writeResult } from "../output/output.ts";
import { tableAsData, tableInWords } from "../output/table_description.ts";

interface InspectFlags extends ModelFlags, TrainingDataFlags {
  importance?: ImportanceKind;
  json?: boolean;
}

const FOR_MODELS = ["classes", "intercept", "importance"] as const;
const FOR_TABLES = ["label", "categorical", "numeric", "ignore", ...TEXT_OPTIONS] as const;

export function addInspect(program: Command): void {
  const command = program.command("inspect")
    .description("describe a table and its columns, or a model and its features")
    .argument("<files...>", `one model; or ${DATA_HELP}`)
    .option("--json", "print the description as one JSON object")
    .option("--label <column>", "read a column as training reads its label (repeatable)", collect)
    .option("--categorical <column>", "treat a column as categories (repeatable)", collect)
    .option("--numeric <column>", "treat a column of text as numbers (repeatable)", collect)
    .option("--ignore <column>", "leave a column out (repeatable)", collect)
    .option("--cache-dir <folder>", "where large pipes and gzip files are kept meanwhile");
  addTextFlags(addDumpFlags(command, "a column to show; or for a dump: its features, in order"))
    .addOption(
      new Option(
        "--importance <kind>",
        "for a model: what to measure (default: total_gain, if the file has gains)",
      )
        .choices(IMPORTANCE_KINDS),
    )
    .addHelpText(
      "after",
      `
The content tells a model from a table. A table with a problem is shown too, with status 1.

Examples:
  copse inspect flights.csv
  copse inspect model.json --importance weight`,
    )
    .action(runInspect);
}

async function runInspect(paths: string[], flags: InspectFlags): Promise<void> {
  const found = await describeUnlessModel(paths, {
    ...rolesOf(flags),
    ignore: flags.ignore,
    // A dump may repeat a name, and has its own error for that.
    features: flags.feature && [...new Set(flags.feature)],
    onWarning: eachOnce(warn),
  });
  if (found instanceof FoundModel) return await inspectModel(found, flags);
  refuseFlags(flags, FOR_MODELS, `is for models, but ${paths[0]} is a table`);
  await writeResult(flags.json ? formatJson(tableAsData(found)) : tableInWords(found));
  if (found.problems.length > 0) process.exitCode = 1;
}

async function inspectModel({ path, bytes }: FoundModel, flags: InspectFlags): Promise<void> {
  refuseFlags(flags, FOR_TABLES, `is for tables, but ${path} is a model`);
  const model = await describeModelFile(path, dumpOptionsOf(flags), flags.importance, bytes);
  await writeResult(flags.json ? formatJson(model) : modelInWords(model));
}

function refuseFlags(
  flags: InspectFlags,
  names: readonly (keyof InspectFlags)[],
  reason: string,
): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  throw new UsageError((option) => `${option(given)} ${reason}. Leave it out.`, {
    code: "conflicting_options",
  });
}
