/** No cluster takes part: the tests play the kubelet and the Job controller. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { pythonPath } from "../../scripts/python.mjs";
import { outcomeOf, start } from "../cli/copse.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import {
  BUN_COPSE,
  dataFolder,
  DENO_COPSE,
  modelIn,
  singleProcessModel,
  TRAINING,
} from "./engine_case.ts";
import { makeNetwork } from "./kubernetes/network.ts";

const single = await singleProcessModel();
const TRAIN = ["train", "train.csv", "--out", "model.json", ...TRAINING];
const CHECKPOINTS = ["--checkpoint", "checkpoint.json", "--checkpoint-every", "1", "--resume"];

const engine = (settings: Record<string, string>) => [
  "--engine",
  "kubernetes",
  ...Object.entries(settings).flatMap(([key, value]) => ["--engine-option", `${key}=${value}`]),
];

async function manifestsOf(args: string[], folder = dataFolder()) {
  const { status, stdout, stderr } = await outcomeOf(start(folder, args));
  expect(status, stderr).toBe(0);
  return Object.fromEntries(JSON.parse(stdout).items.map((item) => [item.kind, item]));
}

function validate(manifests: object[]) {
  const file = scratchFile(
    "all.yaml",
    manifests.map((it) => `---\n${JSON.stringify(it)}\n`).join(""),
  );
  const { status, stdout, stderr, error } = spawnSync(
    join(pythonPath, "../kubernetes-validate"),
    ["--strict", file],
    { encoding: "utf8" },
  );
  if (error) throw new Error(`"npm run test:clusters" installs kubernetes-validate. ${error}`);
  return { status, output: stdout + stderr };
}

/** Three pods of `copse train`, each with the command and the variables that its manifest gives. */
async function trainingJob(
  flags: string[],
  { delayMs = 0, copse = BUN_COPSE, claim = dataFolder() } = {},
) {
  const settings = { image: "copse", name: "fit", claim: "data", copse: copse.join(" ") };
  const { Job, Service, Secret } = await manifestsOf(
    [...TRAIN, ...flags, "--workers", "3", ...engine(settings)],
    claim,
  );
  const { metadata, spec: { subdomain, containers: [container] } } = Job.spec.template;
  expect([Service.metadata.name, Service.spec.selector]).toEqual([subdomain, metadata.labels]);
  const names = [0, 1, 2].map((index) => `${Job.metadata.name}-${index}.${subdomain}`);
  const network = await makeNetwork(names, { delayMs });
  const startPod = (index: number, failures = 0) => {
    const fields = {
      "metadata.annotations['batch.kubernetes.io/job-completion-index']": `${index}`,
      "metadata.annotations['batch.kubernetes.io/job-index-failure-count']": `${failures}`,
    };
    const env = container.env.map(({ name, value, valueFrom: { fieldRef, secretKeyRef } = {} }) => [
      name,
      value ?? (fieldRef ? fields[fieldRef.fieldPath] : Secret.stringData[secretKeyRef.key]),
    ]);
    return network.run(index, container.command, Object.fromEntries(env), claim);
  };
  const midway = async () => {
    await vi.waitUntil(() => existsSync(join(claim, "checkpoint.json")), {
      timeout: 60_000,
      interval: 10,
    });
  };
  return { claim, network, startPod, midway, token: Secret.stringData.token };
}

/** Gives what the pods have logged. */
async function allSucceed(pods): Promise<string> {
  const outcomes = await Promise.all(pods.map((pod) => pod.ended));
  const log = outcomes.map(({ stderr }) => stderr).join("");
  expect(outcomes.map(({ status }) => status), log).toEqual(pods.map(() => 0));
  return log;
}

test("the manifests fit the published schemas, which refuse a misspelt field", async () => {
  const settings = { image: "copse:1", namespace: "ml", claim: "data", cores: "2", memory: "512" };
  const full = await manifestsOf([...TRAIN, "--workers", "4", ...engine(settings)]);
  const bare = await manifestsOf(
    ["launch", "-n", "2", "--no-token", ...engine({ image: "x" }), "--", "echo", "$(HOME)"],
  );
  const { status, output } = validate([...Object.values(full), ...Object.values(bare)]);
  expect([status, output.match(/passed for/g)?.length], output).toEqual([0, 5]);
  expect(validate([{ ...full.Job, spec: { ...full.Job.spec, completion: 4 } }]).status).not.toBe(0);

  const commandOf = ({ Job }) => Job.spec.template.spec.containers[0].command;
  expect(commandOf(full).slice(0, 6)).toEqual([
    "copse",
    "task",
    "--",
    "copse",
    "train",
    "--worker",
  ]);
  expect(commandOf(bare)).toEqual(["copse", "task", "--", "echo", "$$(HOME)"]);
  expect(JSON.stringify(full.Job)).not.toContain(full.Secret.stringData.token);
  expect(JSON.stringify(bare)).not.toContain("COPSE_TOKEN");
});

test("only its owner can read a file of manifests, even one that existed", async () => {
  const file = scratchFile("job.json", "");
  const args = ["launch", "-n", "2", ...engine({ image: "x", file }), "--", "true"];
  expect(await outcomeOf(start(scratchFolder(), args))).toMatchObject({ status: 0, stdout: "" });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(JSON.parse(readFileSync(file, "utf8")).items).toHaveLength(3);
});

test.each([
  [{}, /needs an image/],
  [{ image: "x", name: "My_Job" }, /name: expected/],
  [{ image: "x", memory: "2Gi" }, /memory: expected/],
])("the settings %o are refused", async (settings, message) => {
  const args = ["launch", "-n", "2", ...engine(settings), "--", "true"];
  const { status, stdout, stderr } = await outcomeOf(start(scratchFolder(), args));
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringMatching(message)]);
});

test("pods train the single-process model, though pod 0 is late and workers die", async () => {
  const mocks = ["--mock", "0,3,2,0", "--mock", "2,7,1,0"];
  const { claim, network, startPod, token } = await trainingJob(mocks, { copse: DENO_COPSE });
  const early = [startPod(1), startPod(2)];
  await sleep(1500);
  const commandLines = network.pids(1).map((pid) => readFileSync(`/proc/${pid}/cmdline`, "utf8"));
  expect(commandLines.join()).toContain("task");
  expect(commandLines.join()).not.toContain(token);
  const log = await allSucceed([startPod(0), ...early]);
  expect(log.match(/Restarting it/g)).toHaveLength(2);
  expect(log).not.toContain("Turned away");
  expect(modelIn(claim)).toBe(single);
});

test.each([2, 0])("the model is the same after pod %i is evicted and replaced", async (index) => {
  const { claim, startPod, midway } = await trainingJob(CHECKPOINTS, { delayMs: 10 });
  const pods = [0, 1, 2].map((it) => startPod(it));
  await midway();
  pods[index].signal("TERM");
  expect((await pods[index].ended).status).toBe(143);
  expect(existsSync(join(claim, "model.json"))).toBe(false);
  await allSucceed(pods.with(index, startPod(index, 1)));
  expect(modelIn(claim)).toBe(single);
});

test.each([
  ["shorter", "60", false],
  ["longer", "2", true],
])(
  "the model is the same with delay, and a partition %s than the heartbeat timeout",
  async (_, timeout, lost) => {
    const flags = [...CHECKPOINTS, "--heartbeat-timeout", timeout];
    const { claim, network, startPod, midway } = await trainingJob(flags, { delayMs: 10 });
    const pods = [0, 1, 2].map((it) => startPod(it));
    await midway();
    network.setLink(1, "down");
    await sleep(lost ? 4000 : 2000);
    expect(existsSync(join(claim, "model.json"))).toBe(false);
    network.setLink(1, "up");
    expect(/Rank 1 .* is lost/.test(await allSucceed(pods))).toBe(lost);
    expect(modelIn(claim)).toBe(single);
  },
);

test("bad data ends pod 0 with the reason, and with a status that fails the Job", async () => {
  const { claim, startPod } = await trainingJob([]);
  writeFileSync(join(claim, "train.csv"), "a,b\n1,2\n3,4\n5,6\n");
  const { status, stderr } = await [0, 1, 2].map((it) => startPod(it))[0].ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*"y"/)]);
});

test("Kubeflow's four variables are enough for copse task", async () => {
  const folder = dataFolder();
  const names = ["fit-node-0-0.fit", "fit-node-0-1.fit"];
  const network = await makeNetwork(names);
  const command = [...BUN_COPSE, "task", "--", ...BUN_COPSE, ...TRAIN, "--worker"];
  const env = { DMLC_TRACKER_URI: names[0], DMLC_TRACKER_PORT: "29500", DMLC_NUM_WORKER: "2" };
  await allSucceed(
    [0, 1].map((i) => network.run(i, command, { ...env, DMLC_TASK_ID: `${i}` }, folder)),
  );
  expect(modelIn(folder)).toBe(single);
});

test("a task whose tracker never comes gives up, and names it", async () => {
  const network = await makeNetwork(["head", "other"]);
  const env = {
    DMLC_TRACKER_URI: "head",
    DMLC_TRACKER_PORT: "9091",
    DMLC_NUM_WORKER: "2",
    DMLC_TASK_ID: "1",
  };
  const command = [...BUN_COPSE, "task", "--join-timeout", "1", "--", "true"];
  const { status, stderr } = await network.run(1, command, env, scratchFolder()).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining("head:9091 has not answered")]);
});
