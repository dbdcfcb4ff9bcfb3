import { randomBytes } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import process from "node:process";
import { CollectiveError, expected, integer } from "../errors.ts";
import { RESTARTS } from "../launch/launch.ts";
import { MOST_WORKERS } from "../tracker/settings.ts";
import type { Engine, EngineJob } from "./engine.ts";

const TRACKER_PORT = 9091;
const VOLUME_PATH = "/data";
/** A pod's host name is the job's, a dash and up to five digits, in at most 63 characters. */
const NAME = /^[a-z]([-a-z\d]{0,55}[a-z\d])?$/;
const NAMESPACE = /^[a-z\d]([-a-z\d]{0,61}[a-z\d])?$/;

/** Writes the job's manifests for `kubectl create -f`. It starts nothing, and contacts no cluster. */
export const kubernetes: Engine = {
  options: {
    image: "the container image, which has Copse in it (required)",
    copse: "the command that runs Copse in the image (default: copse)",
    name: "the name of the Job, the Service and the Secret (default: copse)",
    namespace: "their namespace (default: kubectl's)",
    claim: `a volume claim to mount at ${VOLUME_PATH}, as the working directory`,
    cores: "the cores of each worker",
    memory: "the memory of each worker, in MiB",
    file: "where to write the manifests (default: standard output)",
  },
  async run(job) {
    const list = { apiVersion: "v1", kind: "List", items: manifests(job) };
    const text = `${JSON.stringify(list, null, 2)}\n`;
    const { file } = job.options;
    if (file === undefined) return void process.stdout.write(text);
    // It holds the token, and a file that exists would keep its mode.
    await rm(file, { force: true });
    await writeFile(file, text, { mode: 0o600, flag: "wx" });
  },
};

function manifests(job: EngineJob): object[] {
  const { name = "copse", namespace, claim } = job.options;
  if (!NAME.test(name)) {
    expected("name", "a letter, then up to 56 letters, digits and dashes, in lower case", name);
  }
  if (namespace !== undefined && !NAMESPACE.test(namespace)) {
    expected("namespace", "up to 63 letters, digits and dashes, in lower case", namespace);
  }
  const workers = integer("workers", job.workers, 1, MOST_WORKERS);
  const labels = { "app.kubernetes.io/name": "copse", "app.kubernetes.io/instance": name };
  const metadata = { name, namespace, labels };
  const secret = {
    apiVersion: "v1",
    kind: "Secret",
    metadata,
    stringData: { token: job.token || randomBytes(24).toString("base64url") },
  };
  const service = {
    apiVersion: "v1",
    kind: "Service",
    metadata,
    spec: { clusterIP: "None", selector: labels, publishNotReadyAddresses: true },
  };
  const indexedJob = {
    apiVersion: "batch/v1",
    kind: "Job",
    metadata,
    spec: {
      completionMode: "Indexed",
      completions: workers,
      parallelism: workers,
      backoffLimitPerIndex: job.restarts ?? RESTARTS,
      maxFailedIndexes: 0,
      // With these `copse task` has given up. A pod that is killed or evicted ends otherwise.
      podFailurePolicy: {
        rules: [{ action: "FailJob", onExitCodes: { operator: "In", values: [1, 2] } }],
      },
      template: {
        metadata: { labels },
        spec: {
          subdomain: name,
          restartPolicy: "Never",
          automountServiceAccountToken: false,
          containers: [container(job, name)],
          volumes: claim
            ? [{ name: "data", persistentVolumeClaim: { claimName: claim } }]
            : undefined,
        },
      },
    },
  };
  return [...job.token === false ? [] : [secret], service, indexedJob];
}

function container(job: EngineJob, name: string): object {
  const { image, claim, cores, memory } = job.options;
  if (!image) {
    throw new CollectiveError(
      "The kubernetes engine needs an image: --engine-option image=NAME.",
      { code: "missing_option" },
    );
  }
  const annotation = (key: string) => ({
    fieldRef: { fieldPath: `metadata.annotations['batch.kubernetes.io/${key}']` },
  });
  const limits = {
    cpu: cores === undefined ? undefined : String(integer("cores", cores, 1)),
    memory: memory === undefined ? undefined : `${integer("memory", memory, 1)}Mi`,
  };
  return {
    name: "worker",
    image,
    // Kubernetes expands $(NAME), and reads $$ as $.
    command: podCommand(job).map((word) => word.split("$").join("$$")),
    env: [
      { name: "DMLC_TRACKER_URI", value: `${name}-0.${name}` },
      { name: "DMLC_TRACKER_PORT", value: String(job.port || TRACKER_PORT) },
      { name: "DMLC_NUM_WORKER", value: String(job.workers) },
      { name: "DMLC_TASK_ID", valueFrom: annotation("job-completion-index") },
      { name: "DMLC_NUM_ATTEMPT", valueFrom: annotation("job-index-failure-count") },
      ...job.token === false
        ? []
        : [{ name: "COPSE_TOKEN", valueFrom: { secretKeyRef: { name, key: "token" } } }],
    ],
    // Requests default to the limits.
    resources: { limits },
    ...claim &&
      { workingDir: VOLUME_PATH, volumeMounts: [{ name: "data", mountPath: VOLUME_PATH }] },
  };
}

function podCommand(job: EngineJob): string[] {
  const copse = (job.options.copse?.trim() || "copse").split(/\s+/);
  const flags = Object.entries({
    "--restarts": job.restarts,
    "--host": job.host,
    "--join-timeout": job.joinTimeout,
    "--heartbeat-timeout": job.heartbeatTimeout,
    "--recovery-timeout": job.recoveryTimeout,
  }).flatMap(([flag, value]) => value === undefined ? [] : [flag, String(value)]);
  // This machine's path to Copse means nothing in the image.
  const own = job.copse.every((word, i) => job.command[i] === word);
  const command = own ? [...copse, ...job.command.slice(job.copse.length)] : job.command;
  return [...copse, "task", ...flags, "--", ...command];
}
