/** The nodes of a job: those that this process runs in, or new ones from salloc. */
import { spawn } from "node:child_process";
import process from "node:process";
import { CollectiveError, expected } from "../errors.ts";

export const REMEDY = "Run this on a node of a Slurm cluster, with Slurm's commands on the PATH.";

/** All but the last are salloc's flags of the same names. */
export const REQUEST = {
  partition: "the partition to run in",
  account: "the account to charge",
  time: "the time limit, such as 2:00:00",
  nodes: "how many nodes to spread over",
  "cpus-per-task": "CPUs for each worker",
  mem: "memory on each node, such as 16G",
  args: "more arguments for salloc, separated by spaces",
};

interface Allocation extends AsyncDisposable {
  /** The variables by which srun finds it. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** How many it has on each node. */
  readonly cpus: readonly number[];
}

/** Holds the allocation until its standard input closes, as it does even if the launcher is killed. */
const HOLDER = 'env | grep "^SLURM_"; echo granted; read _; exit 0';

export async function allocate(
  workers: number,
  { args = "", ...named }: Readonly<Record<string, string>>,
  signal?: AbortSignal,
): Promise<Allocation> {
  const request = [
    ...Object.entries(named).map(([name, value]) => `--${name}=${value}`),
    ...args.split(" ").filter(Boolean),
  ];
  const { SLURM_JOB_ID: job } = process.env;
  if (!job) return await requestNodes([`--ntasks=${workers}`, ...request], signal);
  if (request.length > 0) {
    throw new CollectiveError(
      `This runs inside Slurm job ${job}, whose resources are settled. ` +
        `Give ${request.join(" ")} to sbatch or salloc, not to --engine-option.`,
      { code: "conflicting_options" },
    );
  }
  return { cpus: cpusOf(process.env), env: {}, [Symbol.asyncDispose]: () => Promise.resolve() };
}

async function requestNodes(request: string[], signal?: AbortSignal): Promise<Allocation> {
  signal?.throwIfAborted();
  const salloc = spawn(
    "salloc",
    ["--job-name=copse", "--no-kill", ...request, "/bin/sh", "-c", HOLDER],
    { stdio: ["pipe", "pipe", "inherit"], detached: true },
  );
  const ended = new Promise<string>((resolve) => {
    salloc.on("error", ({ message }) => resolve(`Cannot start salloc: ${message}. ${REMEDY}`));
    salloc.on("exit", () => resolve("Slurm has granted no allocation. salloc's reason is above."));
  });
  const granted = new Promise<Record<string, string>>((resolve) => {
    let text = "";
    salloc.stdout.setEncoding("utf8").on("data", (more) => {
      if (!/^granted$/m.test(text += more)) return;
      resolve(
        Object.fromEntries([...text.matchAll(/^(SLURM_\w+)=(.*)/gm)].map((it) => it.slice(1))),
      );
    });
  });
  const release = async (): Promise<void> => {
    salloc.stdin.destroy();
    await ended;
  };
  const leaveQueue = (): void => void salloc.kill("SIGTERM");
  signal?.addEventListener("abort", leaveQueue);
  try {
    const env = await Promise.race([granted, ended]);
    signal?.throwIfAborted();
    if (typeof env === "string") throw new CollectiveError(env, { code: "cannot_launch" });
    return { cpus: cpusOf(env), env, [Symbol.asyncDispose]: release };
  } catch (error) {
    await release();
    throw error;
  } finally {
    signal?.removeEventListener("abort", leaveQueue);
  }
}

/** Slurm writes the CPUs of three nodes as "72(x2),36". */
export function cpusOf({ SLURM_JOB_CPUS_PER_NODE: counts = "" }: Allocation["env"]): number[] {
  return counts.split(",").flatMap((run) => {
    const [, count, times = 1] = /^(\d+)(?:\(x(\d+)\))?$/.exec(run) ??
      expected("SLURM_JOB_CPUS_PER_NODE", "the counts that sbatch and salloc set", counts);
    return new Array<number>(Number(times)).fill(Number(count));
  });
}
