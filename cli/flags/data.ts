/** The flags that say which columns of a file are not features. */
import type { Command } from "commander";
import { allRows, dataOf, Dataset } from "../../core/api/dataset.ts";
import type { Absent, TextOptions } from "../../core/api/internal.ts";
import type { FileOptions } from "../../core/api/read_data.ts";
import { UsageError } from "../../core/base/errors.ts";
import { count } from "../../core/base/text.ts";
import { note, warn } from "../output/output.ts";
import { addTextFlags, textOptionsOf } from "./text.ts";
import { absentOption, collect } from "./values.ts";

export interface RoleFlags extends TextOptions {
  label?: string[];
  weight?: string;
  group?: string;
  baseMargin?: string[];
  categorical?: string[];
  numeric?: string[];
  dropUnlabelled?: boolean;
  absent?: Absent;
  memory?: string;
  cacheDir?: string;
  threads?: number;
}

export interface TrainingDataFlags extends RoleFlags {
  ignore?: string[];
  feature?: string[];
}

export const DATA_HELP =
  "CSV, JSON, Parquet, Arrow, xlsx, ARFF or LIBSVM files, folders or patterns, as one table; " +
  "- is standard input";

export function addBaseMarginFlag(command: Command): Command {
  return command.option(
    "--base-margin <column>",
    "column of margins to start from (repeatable, one for each output)",
    collect,
  );
}

export function addRoleFlags(
  command: Command,
  absentByDefault: string,
  labelNeed = "required except for LIBSVM",
): Command {
  command
    .option("--label <column>", `column of true values (repeatable; ${labelNeed})`, collect)
    .option("--weight <column>", "column of row weights")
    .option("--group <column>", "column of query ids; splits and folds keep its groups whole")
    .option("--categorical <column>", "treat a column as categories (repeatable)", collect)
    .option("--numeric <column>", "treat a column of text as numbers (repeatable)", collect)
    .option("--drop-unlabelled", "leave out the rows whose label is missing");
  return addTextFlags(addBaseMarginFlag(command).addOption(absentOption(absentByDefault)));
}

export function addTrainingDataFlags(command: Command): Command {
  return addRoleFlags(command.argument("<data...>", DATA_HELP), "missing")
    .option("--ignore <column>", "leave a column out (repeatable)", collect)
    .option("--feature <column>", "learn from this column and not from all (repeatable)", collect);
}

export function rolesOf(flags: RoleFlags): FileOptions {
  const { label, weight, group, baseMargin, categorical, absent, memory, cacheDir } = flags;
  const storage = { stream: memory !== undefined, cacheDir };
  return {
    ...textOptionsOf(flags),
    ...storage,
    label,
    weight,
    group,
    baseMargin,
    categorical,
    numeric: flags.numeric,
    dropUnlabelled: flags.dropUnlabelled,
    threads: flags.threads,
    onWarning: warn,
    absent,
  };
}

/** Only the content of a file shows whether it marks its own label, so this follows reading it. */
export function requireLabel(data: Dataset): Dataset {
  const { labels, source } = dataOf(data);
  if (labels) return data;
  throw new UsageError(`${source} does not say which column is the label. Add --label COLUMN.`);
}

export type Read = (paths: string[], options: FileOptions) => Promise<Dataset>;

/** Reads files as a model or a training set was read, if there is one. */
export function readerLike(like: FileOptions["like"]): Read {
  return (paths, options) => Dataset.fromFile(paths, { ...options, like });
}

export async function readTrainingData(
  paths: string[],
  flags: TrainingDataFlags,
  read: Read = Dataset.fromFile,
): Promise<Dataset> {
  const data = requireLabel(
    await read(paths, { ...rolesOf(flags), ignore: flags.ignore, features: flags.feature }),
  );
  note(
    `${dataOf(data).source}: ${count(allRows(data), "row")}, ${
      count(data.features.length, "feature")
    }`,
  );
  return data;
}
