/** What the workers of a run settle before they start. */
import { host } from "../../../ffi/host/host.ts";
import { hexOf } from "../../base/bytes.ts";
import { type Communicator, gatherJson } from "../../base/communicator.ts";
import { localContext } from "../../base/context.ts";
import { UsageError } from "../../base/errors.ts";
import type { DatasetData } from "../../data/dataset_data.ts";
import { objectiveNamed } from "../../objective/objectives.ts";
import type { Plan } from "../plan.ts";
import { resolveParams } from "../resolve_params.ts";
import { agree, checkGroupsWhole } from "./agree_on_data.ts";

/** Those that have served a run. A second run would take its checkpoint for one to resume from. */
const used = new WeakSet<Communicator>();

/** The parameters that decide the model, in short. Defaults are left out, so that new ones change nothing. */
export function digestOf({ parameters }: Plan): string {
  const { nthread: _threads, verbosity: _verbosity, ...deciding } = parameters;
  const defaults: Record<string, unknown> = resolveParams({});
  const changed = Object.entries(deciding).filter(([name, value]) => value !== defaults[name]).sort(
    ([a], [b]) => a < b ? -1 : 1,
  );
  return hexOf(host.sha256(JSON.stringify(changed))).slice(0, 16);
}

/** Checks that all workers have one plan. With `shareCores`, those of a host divide its threads. */
export async function agreeOnPlan(
  plan: Plan,
  sets: readonly string[],
  shareCores: boolean,
): Promise<Plan> {
  const { rounds, patience, context } = plan;
  const { world, threads, histogramBytes, batchBytes } = context;
  if (world.worldSize === 1) return plan;
  if (used.has(world)) {
    throw new UsageError("One communicator serves one call of train. Start a job for each model.");
  }
  if (world.checkPoint) used.add(world);
  const settings = {
    parameters: digestOf(plan),
    rounds,
    "early stopping": String([patience, plan.goal?.name]),
    "evaluation sets": String(sets),
    "memory budgets": String([histogramBytes, batchBytes]),
  };
  const machine = host.identity();
  const all = await gatherJson(world, { settings, host: machine });
  for (const key of Object.keys(settings) as (keyof typeof settings)[]) {
    const other = all.findIndex((it) => it.settings[key] !== all[0].settings[key]);
    if (other >= 0) throw new UsageError(`Rank 0 and rank ${other} have different ${key}.`);
  }
  const neighbours = all.filter((it) => it.host === machine).length;
  const own = shareCores ? Math.max(1, Math.floor(threads / neighbours)) : threads;
  const spins = own * neighbours <= localContext().threads;
  return { ...plan, context: { ...context, threads: own, spins } };
}

export async function agreeOnShard(
  { context: { world }, parameters, metrics }: Plan,
  own: DatasetData,
): Promise<DatasetData> {
  if (world.worldSize === 1) return own;
  const data = await agree(world, own, parameters.num_class);
  const byQuery = objectiveNamed(parameters.objective).task === "ranking" ||
    [...metrics.values()].some(({ reads }) => reads?.includes("ndcg_exp_gain"));
  if (byQuery && !data.groups) {
    throw new UsageError(
      `${data.source} has no groups, so it is one query, which workers cannot share. Give the group option.`,
    );
  }
  if (byQuery) await checkGroupsWhole(world, data);
  return data;
}
