import { CollectiveError, messageOf } from "../errors.ts";
import { ask } from "../launch/ask.ts";
import { runProcess } from "../launch/process.ts";
import type { Engine, EngineJob } from "./engine.ts";

const REMEDY = "Install Open MPI, or give its mpirun with --engine-option mpirun=PATH.";

/** The ranks of one mpirun, which talk through MPI. There is no tracker, and so no token. */
export const mpi: Engine = {
  options: {
    hosts: "where to run, as mpirun's --host: a:4,b:4",
    hostfile: "a file that lists the hosts",
    mpirun: "the program to launch with (default: mpirun)",
    library: "the path of libmpi on the workers",
    args: "more arguments for mpirun, separated by spaces",
  },

  async run(job) {
    refuseTrackerSettings(job);
    const { workers, command, signal } = job;
    const { mpirun = "mpirun", hosts, hostfile, library, args = "" } = job.options;
    const version = await ask([mpirun, "--version"], REMEDY, { signal });
    if (!/Open ?(MPI|RTE)/.test(version)) {
      const found = /HYDRA/.test(version) ? "MPICH's Hydra" : version.trim().split("\n")[0];
      throw new CollectiveError(
        `${mpirun}: expected Open MPI, found ${found}. ${REMEDY}`,
        { code: "cannot_launch" },
      );
    }
    const env = { COPSE_MPI: "1", ...library && { COPSE_MPI_LIBRARY: library } };
    const more = args.split(" ").filter(Boolean);
    const line = [
      mpirun,
      ...["-n", String(workers), "--oversubscribe"],
      // The workers of a host share out its cores, and mpirun would tie each to a single one.
      ...more.includes("--bind-to") ? [] : ["--bind-to", "none"],
      ...hosts ? ["--host", hosts] : [],
      ...hostfile ? ["--hostfile", hostfile] : [],
      ...Object.keys(env).flatMap((name) => ["-x", name]),
      ...more,
      ...command,
    ];
    await runProcess(line, { env, signal, supervisor: true }).catch((cause) => {
      signal?.throwIfAborted();
      throw new CollectiveError(`The job under ${mpirun} has failed: ${messageOf(cause)}.`, {
        cause,
      });
    });
    signal?.throwIfAborted();
  },
};

function refuseTrackerSettings(job: EngineJob): void {
  const given = {
    "--restarts": job.restarts || undefined,
    "--no-token": job.token,
    "--host": job.host,
    "--port": job.port,
    "--join-timeout": job.joinTimeout,
    "--heartbeat-timeout": job.heartbeatTimeout,
    "--recovery-timeout": job.recoveryTimeout || undefined,
  };
  const [flag] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (!flag) return;
  throw new CollectiveError(
    `The mpi engine has no tracker and no recovery. Leave out ${flag}.`,
    { code: "conflicting_options" },
  );
}
