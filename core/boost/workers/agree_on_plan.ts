/** What the workers of a run settle before they start. */
import { host } from "../../../ffi/host/host.ts";
import { hexOf } from "../../base/bytes.ts";
import { type Communicator, gatherJson, gatherNumbers } from "../../base/communicator.ts";
import { localContext } from "../../base/context.ts";
import { UsageError } from "../../base/errors.ts";
import { spell, type Wording } from "../../base/wording.ts";
import type { DatasetData } from "../../data/dataset_data.ts";
import { WRITERS } from "../../io/model/model_file.ts";
import type { Model } from "../../model/model.ts";
import { objectiveNamed } from "../../objective/objectives.ts";
import { continuedModel } from "../first_model.ts";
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

/** What decides the model of `train`, beside its plan. */
interface Call {
  readonly sets: readonly { readonly name: string; readonly isTraining: boolean }[];
  /** The name of the set that early stopping watches. */
  readonly watched?: string;
  readonly continued?: Model;
  /** Whether the workers of a host divide its threads. */
  readonly shareCores: boolean;
}

/** What must be the same on every worker, each with its name for a message. */
function settingsOf(plan: Plan, { sets, watched, continued }: Call): [Wording, unknown][] {
  const { parameters, patience, context: { histogramBytes, batchBytes } } = plan;
  const start = continued && WRITERS.ubj(continuedModel(continued, parameters));
  return [
    // Parameters are inherited from this model, so it comes first.
    [(option) => `models in ${option("continueFrom")}`, start && hexOf(host.sha256(start))],
    ["parameters", digestOf(plan)],
    ["rounds", plan.rounds],
    [(option) => option("learningRates"), plan.scheduled],
    [(option) => option("customObjective"), [!!plan.customObjective, plan.baseScore]],
    ["early stopping", patience < Infinity && [patience, plan.goal, watched]],
    ["evaluation sets", sets],
    ["metrics", [...plan.metrics.keys()]],
    ["memory budgets", [histogramBytes, batchBytes]],
  ];
}

/** Checks that all workers have one plan. */
export async function agreeOnPlan(plan: Plan, call: Call): Promise<Plan> {
  const { context } = plan;
  const { world, threads } = context;
  if (world.worldSize === 1) return plan;
  if (used.has(world)) {
    throw new UsageError("One communicator serves one call of train. Start a job for each model.", {
      code: "closed",
    });
  }
  if (world.checkPoint) used.add(world);
  const settings = settingsOf(plan, call);
  const machine = host.identity();
  const values = settings.map(([, value]) => JSON.stringify([value]));
  const all = await gatherJson(world, { values, host: machine });
  settings.forEach(([name], i) => {
    const other = all.findIndex((it) => it.values[i] !== all[0].values[i]);
    if (other < 0) return;
    throw new UsageError(
      (option) => `Rank 0 and rank ${other} have different ${spell(name, option)}.`,
      { code: "workers_disagree" },
    );
  });
  const neighbours = all.filter((it) => it.host === machine).length;
  const own = call.shareCores ? Math.max(1, Math.floor(threads / neighbours)) : threads;
  const spins = own * neighbours <= localContext().threads;
  return { ...plan, context: { ...context, threads: own, spins } };
}

/**
 * The `eta` of a round. A schedule is compared as it goes, since a function may follow the scores,
 * and so cannot be asked for later rounds.
 */
export async function agreeOnRate(plan: Plan, round: number): Promise<number> {
  const { world } = plan.context;
  const eta = plan.eta(round);
  if (!plan.scheduled || world.worldSize === 1) return eta;
  const all = await gatherNumbers(world, eta);
  const other = all.findIndex((rate) => rate !== all[0]);
  if (other < 0) return eta;
  throw new UsageError(
    (option) =>
      `Rank 0 and rank ${other} have different ${option("learningRates")}: ` +
      `${all[0]} and ${all[other]} for round ${round}.`,
    { code: "workers_disagree" },
  );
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
      (option) =>
        `${data.source} has no groups, so it is one query, which workers cannot share. Give the ${
          option("group")
        } option.`,
      { code: "missing_option" },
    );
  }
  if (byQuery) await checkGroupsWhole(world, data);
  return data;
}
