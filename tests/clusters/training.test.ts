import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { runProcess } from "../../collective/launch/process.ts";
import { launch, Tracker } from "../../collective/mod.ts";
import { Booster, Dataset, train } from "../../mod.ts";
import { outcomeOf, start } from "../cli/copse.ts";
import { credentialsOf, makeIdentity } from "../collective/certificates.ts";
import { digestOf } from "../support/models.ts";
import { ROOT, runScript, RUNTIMES } from "../support/runtimes.ts";
import { rowsOf, sampleColumns } from "../support/samples.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";

function csvOf(rows: object[]): string {
  const cell = (value) =>
    value instanceof Date ? value.toISOString() : Number.isNaN(value) ? "" : value ?? "";
  return [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))].map((cells) =>
    `${cells}\n`
  ).join("");
}

const objective = "binary:logistic";
const rows = rowsOf(sampleColumns(6000, { objective }));
const path = scratchFile("train.csv", csvOf(rows));
const valid = scratchFile("valid.csv", csvOf(rowsOf(sampleColumns(2000, { objective, seed: 2 }))));
const COMMON = [
  "--label",
  "y",
  "--weight",
  "w",
  "--valid",
  valid,
  "--json",
  "--set",
  "subsample=0.7",
  "--set",
  "colsample_bynode=0.8",
];

async function trained(runtime, flags: string[], data = path, env = {}) {
  const out = join(scratchFolder(), "model.json");
  const { status, stdout, stderr } = await runScript(runtime, "cli/main.ts", {
    args: ["train", data, "--out", out, ...COMMON, ...flags],
    env,
  });
  expect(status, stderr).toBe(0);
  const { rows, history } = JSON.parse(stdout);
  return { result: { rows, history, model: readFileSync(out, "utf8") }, stderr };
}

describe("copse train --workers gives the model and the scores of one process", async () => {
  const rounds = ["--rounds", "6"];
  const { result: single } = await trained("bun", rounds);

  test.each([["deno", "2"], ["deno", "3"], ["bun", "8"]])(
    "under %s with %s workers",
    async (runtime, workers) => {
      expect((await trained(runtime, [...rounds, "--workers", workers])).result).toEqual(single);
    },
  );

  test("after deaths during the set-up, within rounds and at the very end", async () => {
    const mocks = ["1,0,7,0", "0,2,5,0", "2,2,5,0", "1,4,1,1", "0,6,0,1"].flatMap((
      it,
    ) => ["--mock", it]);
    const { result, stderr } = await trained("bun", [...rounds, "--workers", "3", ...mocks]);
    expect([result, stderr.match(/Restarting it/g).length]).toEqual([single, 5]);
  });

  test("and so do federated parties, each with its own file", async () => {
    const server = makeIdentity("server", { hosts: "IP:127.0.0.1" });
    const parties = ["a", "b"].map((name) => makeIdentity(name));
    await using tracker = await Tracker.start({
      workers: 2,
      tls: credentialsOf(server, ...parties),
    });
    const results = await Promise.all(parties.map(async ({ key, cert }, rank) => {
      const own = scratchFile("own.csv", csvOf(rank === 0 ? rows.slice(0, 500) : rows.slice(500)));
      const identity = ["--client-key", key, "--client-cert", cert, "--server-cert", server.cert];
      const env = { ...tracker.env, DMLC_TASK_ID: String(rank) };
      return (await trained(
        RUNTIMES[rank],
        [...rounds, "--worker", "--own-part", ...identity],
        own,
        env,
      )).result.model;
    }));
    expect(results).toEqual([single.model, single.model]);
  });

  test("after the whole job is lost, from the checkpoint", async () => {
    const checkpoint = join(scratchFolder(), "checkpoint.json");
    const flags = [...rounds, "--checkpoint", checkpoint, "--checkpoint-every", "1", "--resume"];
    const args = [
      "train",
      path,
      "--out",
      `${checkpoint}.out`,
      ...COMMON,
      ...flags,
      "--workers",
      "2",
      "--restarts",
      "0",
      "--mock",
      "1,3,4,0",
    ];
    const lost = await runScript("bun", "cli/main.ts", { args });
    expect([lost.status, (await Booster.load(checkpoint)).rounds]).toEqual([1, 3]);
    expect(lost.stderr).toMatch(/[Rr]ank 1/);
    // Rank 0 dies once more, and then finds a later checkpoint than the job has started from.
    const { result, stderr } = await trained("bun", [
      ...flags,
      "--workers",
      "3",
      "--mock",
      "0,2,4,0",
    ]);
    expect([result, /round [123]\//.test(stderr)]).toEqual([single, false]);
  });
});

test.each([
  [{ objective, rate_drop: 0.3 }, [[0, 0, 70], [1, 0, 70], [1, 1, 65]]],
  [{ objective, tree_method: "approx", subsample: 0.6 }, [[2, 0, 90], [0, 0, 200]]],
])("real kills in the middle of a round change nothing: %o", async (params, kills) => {
  const out = join(scratchFolder(), "model.json");
  const args = [
    join(ROOT, "tests/clusters/scripts/killed_worker.ts"),
    path,
    out,
    JSON.stringify(params),
    JSON.stringify(kills),
  ];
  const runtimes = [[join(ROOT, "node_modules/.bin/bun")], [
    join(ROOT, "node_modules/.bin/deno"),
    "run",
    "-A",
  ]];
  const warnings = [];
  await launch({
    workers: 3,
    submit: ({ rank, attempt, env, signal }) =>
      runProcess([...runtimes[(rank + attempt) % 2], ...args], { env, signal }),
    onWarning: (message) => warnings.push(message),
  });
  const data = await Dataset.fromFile(path, { label: "y" });
  const { booster } = await train(data, params, {
    rounds: 12,
    evals: { data },
    earlyStoppingRounds: 3,
  });
  expect(warnings.filter((it) => it.includes("SIGKILL")).length).toBe(kills.length);
  expect(digestOf(await Booster.load(out))).toBe(digestOf(booster));
});

test("bad data on one worker ends the job at once, with its line", async () => {
  const bad = scratchFile("bad.csv", csvOf(rows.with(5900, { ...rows[5900], y: NaN })));
  const args = ["train", bad, "--out", `${bad}.json`, "--label", "y", "--workers", "2"];
  const { status, stderr } = await runScript("bun", "cli/main.ts", { args });
  expect([status, existsSync(`${bad}.json`), stderr.includes("Restarting")]).toEqual([
    1,
    false,
    false,
  ]);
  expect(stderr).toMatch(/error: Rank 1 has failed: .*bad.csv, line 5902, column "y"/);
});

test("Ctrl-C keeps the rounds that the workers have done", async () => {
  const folder = scratchFolder();
  const flags = [
    "--rounds",
    "100000",
    "--workers",
    "2",
    "--checkpoint",
    "sign.json",
    "--checkpoint-every",
    "2",
  ];
  const child = start(folder, ["train", path, "--label", "y", "--out", "model.json", ...flags]);
  const outcome = outcomeOf(child);
  while (!existsSync(join(folder, "sign.json")) && child.exitCode === null) await sleep(50);
  process.kill(child.pid, "SIGINT");
  expect((await outcome).status).toBe(130);
  expect((await Booster.load(join(folder, "model.json"))).rounds).toBeGreaterThanOrEqual(2);
});
