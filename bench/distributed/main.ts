// One worker against two, beside xgboost.dask. `npm run bench -- distributed --help` lists the options.
import { Command } from "commander";
import { pythonPath } from "../../scripts/python.mjs";
import { count } from "../arguments.ts";
import { dataFolder } from "../data_cache.ts";
import { measure } from "../measure.ts";
import { WORKLOADS } from "../workloads.ts";
import { type Outcome, report } from "./report.ts";

const { rows, rounds, repeats } = new Command("npm run bench -- distributed")
  .description("Train on a Dask LocalCluster with Copse and XGBoost, and print a Markdown table.")
  .option("--rows <n>", "training rows", count, 3_000_000)
  .option("--rounds <n>", "boosting rounds", count, 100)
  .option("--repeats <n>", "runs of each library on each cluster", count, 2)
  .parse()
  .opts<{ rows: number; rounds: number; repeats: number }>();

const workload = { ...WORKLOADS.dense, rows, rounds };
const job = { folder: dataFolder(workload), params: workload.params, rounds, repeats };
const cluster = {
  name: "Dask",
  command: ["env", "PYTHONPATH=python:bench", pythonPath, "bench/distributed/time_dask.py"],
} as const;
const outcomes = [1, 2].flatMap((workers) => measure<Outcome[]>(cluster, { ...job, workers }, 1));
console.log(report(outcomes, workload, repeats));
