/** Every engine, by name. Each is loaded only when it is used. */
import type { Engine } from "./engine.ts";

export const ENGINES: Readonly<Record<string, () => Promise<Engine>>> = {
  local: async () => (await import("./local.ts")).local,
  mpi: async () => (await import("./mpi.ts")).mpi,
  slurm: async () => (await import("./slurm.ts")).slurm,
  kubernetes: async () => (await import("./kubernetes.ts")).kubernetes,
  yarn: async () => (await import("./yarn.ts")).yarn,
  dask: async () => (await import("./dask.ts")).dask,
};
