import { spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pythonPath } from "../../scripts/python.mjs";
import { root } from "../../scripts/run.mjs";
import type { Library } from "../libraries.ts";
import { WORKERS } from "./job.ts";

/** Without restarts a worker keeps no results for recovery, which the peers do not have. */
const LAUNCH = ["bun", "cli/main.ts", "launch", "-n", `${WORKERS}`, "--restarts", "0"] as const;
const COPSE = "bench/allreduce/time_copse.ts";

export const RUNTIMES: readonly Library[] = [
  { name: "Copse (Deno)", command: [...LAUNCH, "--", "deno", "run", "-A", COPSE] },
  { name: "Copse (Bun)", command: [...LAUNCH, "--", "bun", COPSE] },
];

/** The library that speeds are given against. */
export const REFERENCE: Library = {
  name: "XGBoost",
  command: [...LAUNCH, "--no-token", "--", pythonPath, "bench/allreduce/time_xgboost_allreduce.py"],
};

/** Open MPI is not meant to run as root, so root starts it as nobody. */
const UNPRIVILEGED = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];

/** Compiles the program for Open MPI. There are no libraries to measure if it is not installed. */
export function openMpi(): Library[] {
  const folder = mkdtempSync(join(tmpdir(), "copse-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o755);
  const program = join(folder, "time_mpi");
  const source = join(root, "bench/allreduce/time_mpi.c");
  if (spawnSync("mpicc", ["-O2", "-o", program, source], { stdio: "inherit" }).status !== 0) {
    console.error("Open MPI is left out. On Debian, install openmpi-bin and libopenmpi-dev.");
    return [];
  }
  const loopback = process.platform === "darwin" ? "lo0" : "lo";
  const library = (name: string, ...settings: string[]): Library => ({
    name: `Open MPI (${name})`,
    command: [
      "env",
      `HOME=${folder}`,
      `OMPI_MCA_oob_tcp_if_include=${loopback}`,
      `OMPI_MCA_btl_tcp_if_include=${loopback}`,
      ...settings,
      ...process.getuid?.() === 0 ? UNPRIVILEGED : [],
      // Two threads of one core count as one slot.
      ...["mpirun", "-n", `${WORKERS}`, "--oversubscribe", "--wdir", folder, program],
    ],
  });
  return [library("TCP", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=tcp,self"), library("shared memory")];
}
