/** XGBoost's JSON settings, as the options of the classes. */
import { readFileSync } from "node:fs";
import { CollectiveError, expected, integer, messageOf, seconds } from "../errors.ts";
import type { Credentials } from "../net/sockets.ts";
import type { TrackerOptions } from "../tracker/settings.ts";
import type { ConnectOptions } from "../worker/settings.ts";

/** As in XGBoost, keys may be in upper case, and unknown ones are passed over. */
export class Config {
  readonly #values = new Map<string, unknown>();

  constructor(entries: Iterable<readonly [string, unknown]>) {
    for (const [key, value] of entries) {
      if (this.#values.has(key.toLowerCase())) {
        throw new CollectiveError(`${key} is given twice.`, { code: "conflicting_options" });
      }
      if (value !== null) this.#values.set(key.toLowerCase(), value);
    }
  }

  static parse(json: string): Config {
    let parsed: unknown;
    try {
      parsed = JSON.parse(json);
    } catch {
      // The message below names what was expected.
    }
    if (typeof parsed === "object" && parsed !== null && !Array.isArray(parsed)) {
      return new Config(Object.entries(parsed));
    }
    return expected(
      "The configuration",
      "a JSON object as text",
      typeof json === "string" ? "other text" : json,
    );
  }

  text(key: string): string | undefined {
    return this.#values.has(key) ? String(this.#values.get(key)) : undefined;
  }

  integer(key: string, least = 0, most?: number): number | undefined {
    return this.#values.has(key) ? integer(key, this.#values.get(key), least, most) : undefined;
  }

  seconds(key: string): number | undefined {
    return this.#values.has(key) ? seconds(key, this.#values.get(key)) : undefined;
  }

  isFederated(fallback?: "rabit"): boolean {
    const name = this.text("dmlc_communicator") ?? fallback;
    if (name !== "rabit" && name !== "federated") {
      expected("dmlc_communicator", '"rabit" or "federated"', name);
    }
    return name === "federated";
  }

  /** From the paths of a key, a certificate, and the other side's certificate. */
  credentials(keys: readonly string[]): Credentials {
    const [key, cert, ca] = keys.map((name) => {
      const path = this.text(name) || expected(name, "the path of a PEM file", this.text(name));
      try {
        return readFileSync(path, "utf8");
      } catch (cause) {
        throw new CollectiveError(
          `${name}: cannot read ${path}: ${messageOf(cause)}`,
          { code: "cannot_read", file: path, cause },
        );
      }
    });
    return { key, cert, ca };
  }
}

export function trackerOptionsOf(config: Config): TrackerOptions {
  const federated = config.isFederated();
  const secure = federated && !/^(false|0)$/i.test(config.text("federated_secure") ?? "true");
  return {
    workers: config.integer("n_workers", 1) ??
      expected("n_workers", "the number of workers", undefined),
    host: config.text("host"),
    port: config.integer("port", 0, 65535),
    sortBy: config.integer("sortby", 0, 1) === 1 ? "task" : "host",
    joinTimeout: config.seconds("timeout") ?? 0,
    token: config.text("copse_token"),
    heartbeatTimeout: config.seconds("copse_heartbeat_timeout"),
    recoveryTimeout: config.seconds("copse_recovery_timeout"),
    federated,
    tls: secure && config.credentials(["server_key_path", "server_cert_path", "client_cert_path"]),
  };
}

export function connectOptionsOf(config: Config): ConnectOptions {
  const shared = {
    token: config.text("copse_token"),
    connectTries: config.integer("dmlc_retry"),
    timeout: config.seconds("dmlc_timeout"),
    attempt: config.integer("dmlc_num_attempt"),
  };
  if (!config.isFederated("rabit")) {
    return {
      ...shared,
      host: config.text("dmlc_tracker_uri"),
      port: config.integer("dmlc_tracker_port", 0, 65535),
      taskId: config.text("dmlc_task_id"),
      workerPort: config.integer("dmlc_worker_port", 0, 65535),
    };
  }
  const address = config.text("federated_server_address");
  const [, host, port] = /^(.+):(\d+)$/.exec(address ?? "") ??
    expected("federated_server_address", "host:port", address);
  // XGBoost's Python documentation has the names without "_path". To pass them over is to drop TLS.
  const keys = ["federated_client_key", "federated_client_cert", "federated_server_cert"]
    .map((key) => config.text(key) ? key : `${key}_path`);
  return {
    ...shared,
    host,
    port: Number(port),
    rank: config.integer("federated_rank"),
    worldSize: config.integer("federated_world_size", 1),
    federated: true,
    tls: keys.some((key) => config.text(key)) ? config.credentials(keys) : undefined,
  };
}
