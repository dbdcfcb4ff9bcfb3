import type { LaunchOptions } from "../launch/launch.ts";

/** A command to run as every worker of a job. */
export interface EngineJob extends Omit<LaunchOptions, "submit" | "command"> {
  readonly command: readonly string[];
  /** The command line that runs `copse` itself, for what an engine starts around the workers. */
  readonly copse: readonly string[];
  /** The engine's own settings, of those that it lists. */
  readonly options: Readonly<Record<string, string>>;
}

export interface Engine {
  /** What each of its settings means. */
  readonly options: Readonly<Record<string, string>>;
  /** Resolves when all workers have succeeded. However it ends, none is left running. */
  run(job: EngineJob): Promise<void>;
}
