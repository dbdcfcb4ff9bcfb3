import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { hadoopJars } from "../../scripts/hadoop.mjs";
import { Tracker } from "../../collective/mod.ts";
import { outcomeOf } from "../cli/copse.ts";
import { ROOT } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import {
  BUN_COPSE,
  dataFolder,
  DENO_COPSE,
  HEADER,
  LINES,
  modelIn,
  singleProcessModel,
  TRAINING,
} from "./engine_case.ts";

const single = await singleProcessModel();
const PATIENTLY = { timeout: 60_000, interval: 100 };

function run([program, ...args]: string[], cwd: string, env: object) {
  return spawn(program, args, { cwd, env: { ...process.env, ...env } });
}

describe("on one YARN node", () => {
  const home = scratchFolder();
  const YARN = ["--engine", "yarn", "--host", "127.0.0.1"];
  // Most of a short run is the JVM's compiler.
  const env = { HADOOP_HOME: home, JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
  const launch = (folder: string, ...args: string[]) =>
    run([...BUN_COPSE, "launch", "-n", "2", ...YARN, ...args], folder, env);
  let node, stopped;

  async function latestStatus(): Promise<string> {
    node.stdin.write("\n");
    return (await once(node.stdout, "data"))[0].trim();
  }

  beforeAll(async () => {
    if (!existsSync(hadoopJars)) throw new Error(`"npm run test:clusters" fetches Hadoop's jars.`);
    const classpath = `${home}:${hadoopJars}/*`;
    // Maven has the jars, but not the script that lists them.
    mkdirSync(join(home, "bin"));
    writeFileSync(join(home, "bin/hadoop"), `#!/bin/sh\necho '${classpath}'\n`, { mode: 0o755 });
    writeFileSync(
      join(home, "log4j.properties"),
      `log4j.rootLogger=WARN,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.target=System.err
log4j.appender.console.layout=org.apache.log4j.SimpleLayout`,
    );
    const source = join(ROOT, "tests/clusters/hadoop/OneNode.java");
    node = run(
      ["java", "--add-opens=java.base/java.lang=ALL-UNNAMED", "-cp", classpath, source, home],
      home,
      env,
    );
    stopped = outcomeOf(node);
    const first = await Promise.race([once(node.stdout, "data"), stopped]);
    if ("stderr" in first) throw new Error(`YARN has not started. ${first.stderr}`);
  }, 180_000);

  afterAll(async () => {
    node?.stdin.end();
    await stopped;
  }, 60_000);

  test("containers train the single-process model, though one dies", async () => {
    const folder = dataFolder();
    const train = ["train", "train.csv", "--out", "model.json", ...TRAINING, "--mock", "1,5,2,0"];
    const { status, stderr } = await outcomeOf(
      run([...DENO_COPSE, ...train, "--workers", "3", ...YARN], folder, env),
    );
    expect([status, stderr.match(/Restarting it/g)?.length], stderr).toEqual([0, 1]);
    expect(modelIn(folder)).toBe(single);
    expect(await latestStatus()).toBe("SUCCEEDED");
  });

  test("arguments arrive as they are, and Ctrl-C ends every container", async () => {
    const folder = scratchFolder();
    const word = `it's "$HOME" {{PWD}} <LOG_DIR> \\ é`;
    const script =
      'printf "%s\\n" $$ "$COPSE_TOKEN" "$0" >$$.tmp; mv $$.tmp $$.txt; exec sleep 100';
    const child = launch(folder, "--", "sh", "-c", script, word);
    const ended = outcomeOf(child);
    const written = () => readdirSync(folder).filter((name) => name.endsWith(".txt"));
    await vi.waitUntil(() => written().length === 2, PATIENTLY).finally(() =>
      process.kill(child.pid, "SIGINT")
    );
    const workers = written().map((name) => readFileSync(join(folder, name), "utf8").split("\n"));
    expect(workers.map(([, token, given]) => [token.length, given])).toEqual([[32, word], [
      32,
      word,
    ]]);
    expect((await ended).status).toBe(130);
    const alive = (pid: string) => {
      try {
        return !readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z ");
      } catch {
        return false;
      }
    };
    await vi.waitUntil(() => !workers.some(([pid]) => alive(pid)), { timeout: 10_000 });
    expect(await latestStatus()).toBe("KILLED");
  });

  test("a missing program fails the application at once, and points to the logs", async () => {
    const { status, stderr } = await outcomeOf(launch(scratchFolder(), "--", "./absent"));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/status 127.*\n.*yarn logs/)]);
    expect(stderr).not.toContain("Restarting");
    expect(await latestStatus()).toBe("FAILED");
  });

  test("an unknown queue is named", async () => {
    const child = launch(scratchFolder(), "--engine-option", "queue=absent", "--", "true");
    const { status, stderr } = await outcomeOf(child);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/YARN: .*queue.*absent/)]);
  });
});

test("without Hadoop's client, the engine says how to find it", async () => {
  const folder = scratchFolder();
  const args = [...BUN_COPSE, "launch", "-n", "2", "--engine", "yarn", "--", "true"];
  const { status, stderr } = await outcomeOf(run(args, folder, { HADOOP_HOME: folder }));
  expect([status, stderr]).toEqual([1, expect.stringContaining("set HADOOP_HOME")]);
});

/** The test plays Hadoop Streaming: the part on standard input, and the task in the variables. */
test("streaming mappers train the single-process model, though one is tried again", async () => {
  await using tracker = await Tracker.start({
    workers: 3,
    token: "secret",
    recoveryTimeout: 60,
    onWarning() {},
  });
  const { DMLC_NUM_WORKER: _, ...address } = tracker.env;
  const mappers = [LINES.slice(0, 500), [], LINES.slice(500)].map(async (lines, task) => {
    const folder = scratchFolder();
    const train = ["train", "-", "--worker", "--own-part", "--out", "model.json", ...TRAINING];
    for (const attempt of [0, 1]) {
      const child = run([...BUN_COPSE, ...train, "--mock", "2,4,1,0"], folder, {
        ...address,
        mapreduce_job_maps: "3",
        mapreduce_task_partition: `${task}`,
        mapreduce_task_attempt_id: `attempt_1700000000000_0001_m_00000${task}_${attempt}`,
      });
      child.stdin.end(HEADER + lines.join(""));
      const { status, stderr } = await outcomeOf(child);
      if (status === 0) return [attempt, modelIn(folder) === single];
      if (attempt === 1) throw new Error(stderr);
    }
  });
  expect(await Promise.all(mappers)).toEqual([[0, true], [0, true], [1, true]]);
});
