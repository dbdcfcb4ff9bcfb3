/** The flags of every command that starts workers. */
import process from "node:process";
import { fileURLToPath } from "node:url";
import { type Command, Option } from "commander";
import { ENGINES } from "../../collective/engines/engines.ts";
import { UsageError } from "../../core/base/errors.ts";
import { show } from "../../core/base/text.ts";
import { forRuntime, isDeno } from "../../ffi/host/runtime.ts";
import { isCompiled, isInNodeModules, isTranspiled } from "../../ffi/install/location.ts";
import { kernels } from "../../ffi/kernels.ts";
import { untilSignal } from "../interrupt.ts";
import { VERSION } from "../version.ts";
import { addJobFlags, type JobFlags, jobOptions, wholeNumber } from "./job.ts";
import { collect } from "./values.ts";

export interface EngineFlags extends JobFlags {
  engine?: string;
  engineOption?: string[];
  restarts?: number;
}

export function addEngineFlags(command: Command): Command {
  command
    .addOption(
      new Option("--engine <name>", "what runs the workers (default: local)").choices(
        Object.keys(ENGINES),
      ),
    )
    .option("--engine-option <key=value>", "a setting of the engine (repeatable)", collect)
    .option("--restarts <n>", "how often each worker may be restarted (default: 3)", wholeNumber);
  return addJobFlags(command, "300");
}

/** The command line that has started this program, without its arguments. */
export function copseCommand(): string[] {
  if (isCompiled) return [process.execPath];
  return [process.execPath, ...forRuntime({ deno: ["run", "-A"], bun: [] }), mainModule()];
}

function mainModule(): string {
  // The files in Deno's own cache of npm packages find their dependencies only by this name.
  if (isDeno && isTranspiled && !isInNodeModules) return `npm:@copse/boost@${VERSION}`;
  const main = new URL(isTranspiled ? "../main.js" : "../main.ts", import.meta.url);
  return main.protocol === "file:" ? fileURLToPath(main) : main.href;
}

export async function runOnEngine(
  flags: EngineFlags,
  job: { workers: number; command: readonly string[]; token?: false },
): Promise<void> {
  const { engine: name = "local", engineOption = [], restarts } = flags;
  const engine = await ENGINES[name]();
  const options = Object.fromEntries(engineOption.map((text) => {
    const [key, value] = text.split(/=(.*)/s);
    if (value !== undefined && Object.hasOwn(engine.options, key)) return [key, value];
    const known = Object.entries(engine.options).map(([key, meaning]) => `\n  ${key}=…  ${meaning}`)
      .join("");
    throw new UsageError(
      `The ${name} engine has no setting ${show(text)}. It takes${known ? `:${known}` : " none."}`,
      { code: "unknown_option" },
    );
  }));
  // A first use may have to build the library, and a worker busy with that would count as dead.
  kernels();
  await untilSignal((signal) =>
    engine.run({ ...jobOptions(flags), ...job, restarts, options, copse: copseCommand(), signal })
  );
}
