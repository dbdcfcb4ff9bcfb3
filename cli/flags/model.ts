/** The model argument of a command, and the flags that say what a text dump leaves out. */
import type { Command } from "commander";
import type { DumpOptions } from "../../core/api/internal.ts";
import { warn } from "../output/output.ts";
import { collect, numbers, positiveInteger } from "./values.ts";

export interface ModelFlags {
  feature?: string[];
  classes?: number;
  intercept?: number[];
}

export function addModelFlags(command: Command): Command {
  return addDumpFlags(
    command.argument("<model>", "model of Copse, XGBoost, LightGBM or FastForest, or a text dump"),
  );
}

export function addDumpFlags(
  command: Command,
  featureHelp = "for a dump: its features, in order",
): Command {
  return command
    .option("--feature <name>", `${featureHelp} (repeatable)`, collect)
    .option(
      "--classes <n>",
      "for a dump: the classes that its trees take turns over",
      positiveInteger,
    )
    .option("--intercept <margins>", "for a dump: the base margin, or one for each class", numbers);
}

export function dumpOptionsOf({ feature, classes, intercept }: ModelFlags): DumpOptions {
  return { features: feature, classes, baseMargin: intercept, onWarning: warn };
}
