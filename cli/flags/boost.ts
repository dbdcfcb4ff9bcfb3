/** The flags of every command that boosts. */
import type { Command } from "commander";
import type { Dataset } from "../../core/api/dataset.ts";
import type { BoostOptions } from "../../core/api/internal.ts";
import { objectiveFor, PARAMETER_CHOICES } from "../../core/api/settings_for.ts";
import { UsageError } from "../../core/base/errors.ts";
import { parameterHelp } from "../../core/params/parameter_help.ts";
import { note } from "../output/output.ts";
import { customMetricOption, loadMetrics, loadObjective } from "./custom.ts";
import { addTrainingDataFlags, type TrainingDataFlags } from "./data.ts";
import { collect, integer, positiveInteger, threadsOption } from "./values.ts";

export interface BoostFlags extends TrainingDataFlags {
  rounds: number;
  earlyStopping?: number;
  earlyStoppingMetric?: string;
  set?: string[];
  params?: string;
  customObjective?: string;
  customMetric?: string[];
  stratified?: boolean;
  seed?: number;
  threads?: number;
  json?: boolean;
}

export function addBoostFlags(command: Command, examples: string): Command {
  return addTrainingDataFlags(command)
    .option("--rounds <n>", "boosting rounds", positiveInteger, 100)
    .option(
      "--early-stopping <n>",
      "stop after n rounds without gain on held-out rows, and keep the best round",
      positiveInteger,
    )
    .option(
      "--early-stopping-metric <name>",
      "the metric that decides what is best (default: the last)",
    )
    .option("--set <key=value>", "model parameter, by its XGBoost name (repeatable)", collect)
    .option("--params <file>", "JSON object of model parameters; --set overrides it")
    .option("--custom-objective <module>", "module whose default export gives the gradients")
    .addOption(customMetricOption())
    .option("--stratified", "give held-out rows their share of each class")
    .option("--seed <n>", "seed of the held-out rows and of a search (default: 0)", integer)
    .addOption(threadsOption())
    .option("--json", "print the result as one JSON object")
    .addHelpText("after", () => `\n${parameterHelp(PARAMETER_CHOICES)}\n\n${examples}`);
}

export async function boostOptions(flags: BoostFlags): Promise<BoostOptions> {
  return {
    rounds: flags.rounds,
    threads: flags.threads,
    earlyStoppingRounds: flags.earlyStopping,
    earlyStoppingMetric: flags.earlyStoppingMetric,
    customObjective: await loadObjective(flags.customObjective),
    customMetrics: await loadMetrics(flags.customMetric),
  };
}

/** The flags for reading data, in which the parameter `nthread` stands in for --threads. */
export function withThreads<Flags extends BoostFlags>(
  flags: Flags,
  { nthread }: Record<string, unknown>,
): Flags {
  return Number(nthread) > 0 ? { ...flags, threads: flags.threads ?? Number(nthread) } : flags;
}

/** For the commands in which only early stopping has a best round. */
export function checkStoppingFlags({ earlyStopping, earlyStoppingMetric }: BoostFlags): void {
  if (earlyStoppingMetric !== undefined && earlyStopping === undefined) {
    throw new UsageError(
      "--early-stopping-metric needs --early-stopping N.",
      { code: "missing_option" },
    );
  }
}

export function modulesOf(flags: BoostFlags): (string | undefined)[] {
  return [flags.customObjective, ...flags.customMetric ?? []];
}

/** Without an objective of either kind, picks one from the label and says so. */
export function withObjective(
  params: Record<string, unknown>,
  data: Dataset,
  flags: BoostFlags,
): Record<string, unknown> {
  if (params.objective !== undefined || flags.customObjective !== undefined) return params;
  const { objective, reason } = objectiveFor(data, params);
  note(`Using objective ${objective}: ${reason}. Change it with --set objective=NAME.`);
  return { ...params, objective };
}
