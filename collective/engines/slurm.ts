import { isIP } from "node:net";
import { CollectiveError } from "../errors.ts";
import { ask } from "../launch/ask.ts";
import { launch, type Submit } from "../launch/launch.ts";
import { runProcess } from "../launch/process.ts";
import { isLoopback } from "../net/sockets.ts";
import type { Engine } from "./engine.ts";
import { allocate, REMEDY, REQUEST } from "./slurm_allocation.ts";

const STEP = [
  "srun",
  "--nodes=1",
  "--ntasks=1",
  // No step waits for another's resources. The workers of a node share out its cores themselves.
  "--overlap",
  "--whole",
  "--cpu-bind=none",
  "--mpi=none",
  // The token travels in the environment, whatever the site's default.
  "--export=ALL",
];

/** srun would take these from the allocation as the shape of each step. */
const NO_SHAPE = {
  SLURM_CPUS_PER_TASK: undefined,
  SRUN_CPUS_PER_TASK: undefined,
  SLURM_TRES_PER_TASK: undefined,
  SLURM_NTASKS_PER_NODE: undefined,
  SLURM_DISTRIBUTION: undefined,
};

/** One allocation, with a job step for each worker, so that one can be restarted alone. */
export const slurm: Engine = {
  options: REQUEST,

  async run({ copse: _copse, options, command, ...job }) {
    const { workers, signal } = job;
    await ask(["srun", "--version"], REMEDY, { signal });
    await using allocation = await allocate(workers, options, signal);
    const { cpus } = allocation;
    const env = { ...allocation.env, ...NO_SHAPE };
    const submit: Submit = ({ rank, attempt, ...task }) => {
      // A worker that keeps dying may have lost its node, so Slurm then chooses one.
      const place = attempt < 2 ? [`--relative=${nodeOf(rank, workers, cpus)}`] : [];
      const flags = [`--job-name=copse-${rank}`, "--disable-status", ...place];
      return runProcess([...STEP, ...flags, ...command], {
        env: { ...env, ...task.env },
        signal: task.signal,
        supervisor: true,
        // On SIGTERM srun kills its task, which then saves nothing. This one it passes on.
        interruptWith: "SIGINT",
      });
    };
    const host = job.host ?? await addressSeenByNodes(cpus.length, { env, signal });
    await launch({ ...job, host, submit });
  },
};

/** Gives each node a run of ranks in proportion to its CPUs. */
export function nodeOf(rank: number, workers: number, cpus: readonly number[]): number {
  let place = (rank + 0.5) / workers * cpus.reduce((sum, count) => sum + count);
  return cpus.findIndex((count) => (place -= count) < 0);
}

/**
 * A login node has several addresses, and compute nodes reach only some. Slurm tells each task the
 * one that its srun has come from. Of any two nodes, at least one is not this machine.
 */
async function addressSeenByNodes(
  nodes: number,
  options: Parameters<typeof ask>[2],
): Promise<string> {
  const probe = ["/bin/sh", "-c", 'echo "$SLURM_LAUNCH_NODE_IPADDR"'];
  let address = "";
  for (const node of new Set([nodes - 1, 0])) {
    const line = [...STEP, "--job-name=copse-address", `--relative=${node}`, ...probe];
    // A site's task prolog may print too.
    address = (await ask(line, REMEDY, options)).split("\n").findLast((it) => isIP(it)) ?? "";
    if (!isLoopback(address)) break;
  }
  if (address) return address;
  throw new CollectiveError(
    "Slurm does not say how its nodes reach this machine. Give that address as --host.",
    { code: "missing_option" },
  );
}
