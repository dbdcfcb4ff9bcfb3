/** A Slurm cluster of its own on this machine: its own key, ports, state and daemons. */
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";
import { expect, vi } from "vitest";
import { runProcess } from "../../collective/launch/process.ts";
import { listen } from "../../collective/net/sockets.ts";
import { requirePrograms } from "./engine_jobs.ts";

export interface Cluster {
  readonly env: Record<string, string | undefined>;
  /** The states of the jobs that have not ended. */
  jobs(): Promise<string[]>;
  stop(): Promise<void>;
}

/** Two nodes, so that placement shows. Both are this machine, with CPUs that it need not have. */
const NODES = ["n0", "n1"];

export async function startSlurm(): Promise<Cluster> {
  const folder = await mkdtemp(join(tmpdir(), "copse-slurm-"));
  const at = (name: string): string => join(folder, name);
  const env = {
    // The tests may themselves run in a Slurm job.
    ...Object.fromEntries(
      Object.keys(process.env).filter((name) => /^S(LURM|ALLOC|RUN)_/.test(name))
        .map((name) => [name, undefined]),
    ),
    SLURM_CONF: at("slurm.conf"),
    PATH: `${process.env.PATH}:/usr/sbin`,
  };
  requirePrograms(["srun", "slurmctld", "slurmd", "munged"], "slurm-wlm munge", env.PATH);
  const ask = async (program: string, ...args: string[]): Promise<string[]> =>
    (await promisify(execFile)(program, args, { env: { ...process.env, ...env } })).stdout
      .split("\n").filter(Boolean);

  await Promise.all(["state", ...NODES].map((name) => mkdir(at(name))));
  await writeFile(at("munge.key"), randomBytes(128), { mode: 0o600 });
  await writeFile(env.SLURM_CONF, configuration(folder, await freePorts(1 + NODES.length)));

  const ending = new AbortController();
  const daemons: Promise<unknown>[] = [];
  const start = (...command: string[]): void => {
    const quiet = ["/bin/sh", "-c", 'exec "$@" >>"$0" 2>&1', at("log"), ...command];
    daemons.push(runProcess(quiet, { env, signal: ending.signal }).catch(() => {}));
  };
  const stop = async (): Promise<void> => {
    ending.abort();
    await Promise.all(daemons);
    await rm(folder, { recursive: true, force: true });
  };
  const soon = { timeout: 30_000, interval: 200 };
  try {
    const files = ["key", "pid", "seed"].map((kind) => `--${kind}-file=${at(`munge.${kind}`)}`);
    start("munged", "--foreground", "--force", `--socket=${at("munge")}`, ...files);
    await vi.waitFor(() => ask("munge", "--no-input", `--socket=${at("munge")}`), soon);
    start("slurmctld", "-D");
    for (const node of NODES) start("slurmd", "-D", "-N", node);
    await vi.waitFor(
      async () =>
        expect(await ask("sinfo", "-hN", "-pmain", "-o%T")).toEqual(NODES.map(() => "idle")),
      soon,
    );
  } catch (cause) {
    const log = await readFile(at("log"), "utf8");
    await stop();
    throw new Error(`Slurm has not started:\n${log}`, { cause });
  }
  return { env, jobs: () => ask("squeue", "-h", "-o%T"), stop };
}

async function freePorts(count: number): Promise<number[]> {
  const listeners = await Promise.all(
    Array.from({ length: count }, () => listen({ host: "127.0.0.1", port: 0 }, () => {})),
  );
  for (const listener of listeners) listener.close();
  return listeners.map(({ port }) => port);
}

function configuration(folder: string, [port, ...nodePorts]: number[]): string {
  const [host] = hostname().split(".");
  const { username } = userInfo();
  const nodes = NODES.map((name, i) =>
    `NodeName=${name} NodeHostname=${host} NodeAddr=127.0.0.1 Port=${nodePorts[i]} ` +
    "CPUs=4 RealMemory=1000"
  );
  return `ClusterName=copse
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${folder}/munge
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/%n
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
MailProg=/bin/true
${nodes.join("\n")}
PartitionName=main Nodes=ALL Default=YES
PartitionName=closed Nodes=ALL State=DOWN
`;
}
