/** What the workers of a run settle before they start. */
import { createHash } from "node:crypto";
import { type Communicator, gatherJson } from "../communicator.ts";
import { localContext } from "../context.ts";
import { agree, checkGroupsWhole } from "../data/agree.ts";
import type { Contents } from "../data/contents.ts";
import { UsageError } from "../errors.ts";
import { hostIdentity } from "../host.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { resolveParameters } from "./parameters.ts";
import type { Plan } from "./plan.ts";

/** Those that have served a run. A second run would take its checkpoint for one to resume from. */
const used = new WeakSet<Communicator>();

/** The parameters that decide the model, in short. Defaults are left out, so that new ones change nothing. */
export function digestOf({ parameters }: Plan): string {
  const { nthread: _threads, verbosity: _verbosity, ...deciding } = parameters;
  const defaults: Record<string, unknown> = resolveParameters({});
  const changed = Object.entries(deciding).filter(([name, value]) => value !== defaults[name]).sort(
    ([a], [b]) => a < b ? -1 : 1,
  );
  return createHash("sha256").update(JSON.stringify(changed)).digest("hex").slice(0, 16);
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
  const host = hostIdentity();
  const all = await gatherJson(world, { settings, host });
  for (const key of Object.keys(settings) as (keyof typeof settings)[]) {
    const other = all.findIndex((it) => it.settings[key] !== all[0].settings[key]);
    if (other >= 0) throw new UsageError(`Rank 0 and rank ${other} have different ${key}.`);
  }
  const neighbours = all.filter((it) => it.host === host).length;
  const own = shareCores ? Math.max(1, Math.floor(threads / neighbours)) : threads;
  const spins = own * neighbours <= localContext().threads;
  return { ...plan, context: { ...context, threads: own, spins } };
}

export async function agreeOnShard(
  { context: { world }, parameters, metrics }: Plan,
  own: Contents,
): Promise<Contents> {
  if (world.worldSize === 1) return own;
  const contents = await agree(world, own, parameters.num_class);
  const byQuery = objectiveNamed(parameters.objective).task === "ranking" ||
    [...metrics.values()].some(({ reads }) => reads?.includes("ndcg_exp_gain"));
  if (byQuery && !contents.groups) {
    throw new UsageError(
      `${contents.source} has no groups, so it is one query, which workers cannot share. Give the group option.`,
    );
  }
  if (byQuery) await checkGroupsWhole(world, contents);
  return contents;
}
