import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { CollectiveError, integer } from "../errors.ts";
import { ask } from "../launch/ask.ts";
import { launch, type Task } from "../launch/launch.ts";
import type { Engine } from "./engine.ts";
import { MASTER_SOURCE } from "./yarn_master.ts";

/** The shell's statuses for a program that cannot be run, which a restart would only repeat. */
const CANNOT_START = [126, 127];

/** A container for each worker. Every node must see Copse and the working directory at these paths. */
export const yarn: Engine = {
  options: {
    name: "the application's name (default: copse)",
    queue: "its queue (default: default)",
    cores: "the virtual cores of each worker (default: 1)",
    memory: "the memory of each worker, in MiB (default: 2048)",
  },
  async run({ command, copse: _copse, options, ...job }) {
    const { name = "copse", queue = "default", memory = 2048, cores = 1 } = options;
    const size = [integer("memory", memory, 1), integer("cores", cores, 1)].map(String);
    const script = workerScript(command);
    const master = startMaster(await hadoopClasspath(), [name, queue, ...size], job.signal);
    let status = "FAILED";
    try {
      const application = await master.ready;
      await launch({
        ...job,
        host: job.host ?? "0.0.0.0",
        submit: (task) => master.run(script, task),
      }).catch((error) => {
        if (!(error instanceof CollectiveError)) throw error;
        const advice = `For the workers' output: yarn logs -applicationId ${application}`;
        throw new CollectiveError(`${error.message}\n${advice}`, { cause: error });
      });
      status = "SUCCEEDED";
    } finally {
      await master.end(job.signal?.aborted ? "KILLED" : status);
    }
  },
};

/**
 * YARN pre-empts with SIGTERM to the process group, which a worker would take as a request to end
 * the whole job early. So the worker has a group of its own, and is killed outright.
 */
function workerScript(command: readonly string[]): string {
  return `cd ${quote(process.cwd())} || exit 127
trap 'kill -s KILL -- "-$!"' TERM
setsid ${command.map(quote).join(" ")} &
wait $!
`;
}

function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** It includes the folder of the cluster's configuration. */
async function hadoopClasspath(): Promise<string> {
  const home = process.env.HADOOP_HOME;
  const program = home ? join(home, "bin", "hadoop") : "hadoop";
  const remedy = "Put Hadoop's client on the PATH, or set HADOOP_HOME.";
  return (await ask([program, "classpath"], remedy)).trim();
}

/** The other end of the lines that yarn_master.ts reads and writes. */
function startMaster(classpath: string, args: string[], signal: AbortSignal | undefined) {
  const home = process.env.JAVA_HOME;
  const folder = mkdtempSync(join(tmpdir(), "copse-yarn-"));
  const source = join(folder, "Master.java");
  writeFileSync(source, MASTER_SOURCE);
  // Detached, it outlasts Ctrl-C for long enough to give the containers back.
  const child = spawn(
    home ? join(home, "bin", "java") : "java",
    ["-Dhadoop.root.logger=WARN,console", "-cp", classpath, source, ...args],
    { stdio: ["pipe", "pipe", "inherit"], detached: true },
  );
  child.stdin.on("error", () => {});
  const order = (...words: string[]): void => void child.stdin.write(`${words.join(" ")}\n`);
  const gone = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(`cannot start: ${error.message}. It needs a JDK`));
    child.on(
      "close",
      (status, killedBy) => resolve(`has ended with ${killedBy ?? `status ${status}`}`),
    );
  }).finally(() => rmSync(folder, { recursive: true, force: true }));
  const ready = Promise.withResolvers<string>();
  const tasks = new Map<string, (status: number, diagnostics: string) => void>();
  createInterface({ input: child.stdout }).on("line", (line) => {
    const [kind, id, status, ...diagnostics] = line.split(" ");
    if (kind === "ready") ready.resolve(id);
    else if (kind === "ended") tasks.get(id)?.(Number(status), diagnostics.join(" "));
  });
  gone.then((how) =>
    ready.reject(
      new CollectiveError(`The YARN application master ${how}.`, { code: "cannot_launch" }),
    )
  );
  if (signal?.aborted) ready.reject(signal.reason);
  signal?.addEventListener("abort", () => ready.reject(signal.reason));

  return {
    /** The application's id. */
    ready: ready.promise,
    run: (script: string, { rank, attempt, env, signal }: Task) =>
      new Promise<void>((resolve, reject) => {
        const id = `${rank}.${attempt}`;
        tasks.set(id, (status, diagnostics) => {
          if (status === 0) return resolve();
          // Negative statuses are YARN's own, as for pre-emption or too much memory.
          const reason = status < 0
            ? `YARN has ended its container (${diagnostics})`
            : `it exited with status ${status}`;
          reject(
            CANNOT_START.includes(status)
              ? new CollectiveError(reason, { code: "cannot_launch" })
              : new Error(reason),
          );
        });
        gone.then((how) =>
          reject(
            new CollectiveError(`the YARN application master ${how}`, { code: "cannot_launch" }),
          )
        );
        signal.addEventListener("abort", () => order("stop", id));
        const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
        order("start", id, Buffer.from(script).toString("base64"), ...variables);
      }),
    async end(status: string): Promise<void> {
      order("end", status);
      child.stdin.end();
      await gone;
    },
  };
}
