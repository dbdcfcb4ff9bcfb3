/** Runs the command under a cluster engine, and looks at the processes that it starts. */
import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { copseCommand } from "../../cli/flags/engine.ts";
import { type Outcome, outcomeOf } from "../cli/copse.ts";

export type Env = Record<string, string | undefined>;

interface Run {
  readonly child: ChildProcess;
  readonly outcome: Promise<Outcome>;
}

export const COPSE = copseCommand();
export const SOON = { timeout: 20_000, interval: 100 };

/** A worker that shows its process id and its token, and then only waits. */
export const SLEEPER = ["/bin/sh", "-c", 'echo "worker $$ $COPSE_TOKEN"; exec sleep 50'];

export function requirePrograms(names: string[], packages: string, path = process.env.PATH!): void {
  const absent = names.filter((name) =>
    !path.split(delimiter).some((folder) => existsSync(join(folder, name)))
  );
  if (absent.length === 0) return;
  throw new Error(`These tests need ${absent.join(", ")}. On Debian: apt-get install ${packages}`);
}

export function start([program, ...args]: string[], env: Env = {}): Run {
  const child = spawn(program, args, {
    cwd: tmpdir(),
    env: { ...process.env, NO_COLOR: "1", ...env },
    timeout: 50_000,
  });
  onTestFinished(() => void child.kill());
  return { child, outcome: outcomeOf(child) };
}

/** Waits until `count` of SLEEPER run. */
export async function sleepers({ child }: Run, count: number) {
  let text = "";
  child.stdout!.on("data", (more) => text += more);
  const lines = () => [...text.matchAll(/^worker (\d+) (.*)\n/gm)];
  await vi.waitFor(() => expect(lines()).toHaveLength(count), SOON);
  return lines().map(([, pid, token]) => ({ pid, token }));
}

/** Empty once the process or thread has ended. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

/** The command lines of a process and of all that it has started. */
export function commandLinesUnder(pid: string): string[] {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((thread) =>
    readProc(`${pid}/task/${thread}/children`).split(" ").filter(Boolean)
  );
  return [readProc(`${pid}/cmdline`), ...children.flatMap(commandLinesUnder)];
}

/** A process whose status nobody has collected has no command line either. */
export function allEnded(workers: { pid: string }[]): Promise<void> {
  return vi.waitFor(
    () => expect(workers.filter(({ pid }) => readProc(`${pid}/cmdline`))).toEqual([]),
    SOON,
  );
}

/** Trains on a table with categories, gaps and sampling, and gives the model file's text. */
export function useTraining() {
  let folder: string, runs = 0;
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), "copse-engine-"));
    const rows = Array.from({ length: 1500 }, (_, i) => {
      const [a, b, city] = [Math.sin(i), (i * 37) % 101, (i * i) % 7];
      return `${a},${i % 11 ? b : ""},c${city},${3 * a + b / 50 + city % 3}\n`;
    });
    await writeFile(join(folder, "rows.csv"), `a,b,city,y\n${rows.join("")}`);
  });
  afterAll(() => rm(folder, { recursive: true, force: true }));
  const begin = (flags: string[], env: Env = {}, through: string[] = []) => {
    const out = join(folder, `${runs++}.json`);
    const { child, outcome } = start([
      ...through,
      ...COPSE,
      ...["train", join(folder, "rows.csv"), "--label", "y", "--out", out, "--rounds", "6"],
      ...["--set", "subsample=0.7", "--set", "colsample_bynode=0.7", "--threads", "1", ...flags],
    ], env);
    const model = () => readFile(out, "utf8").catch(() => undefined);
    return { child, result: outcome.then(async (it) => ({ ...it, model: await model() })) };
  };
  return {
    train: (...args: Parameters<typeof begin>) => begin(...args).result,
    /** Sends Ctrl-C once some rounds are done. */
    async interruptTraining(flags: string[], env: Env) {
      const path = join(folder, "checkpoint.json");
      const { child, result } = begin([...flags, "--rounds=1000000", `--checkpoint=${path}`], env);
      await vi.waitFor(() => expect(existsSync(path)).toBe(true), SOON);
      process.kill(child.pid!, "SIGINT");
      return await result;
    },
  };
}
