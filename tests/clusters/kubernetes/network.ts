/** Hosts as network namespaces, joined to each other and to nothing else. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { onTestFinished } from "vitest";
import { pythonPath } from "../../../scripts/python.mjs";
import { outcomeOf } from "../../cli/copse.ts";
import { ROOT } from "../../support/runtimes.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";

function asRoot(...command: string[]): [string, string[]] {
  const [program, ...args] = process.getuid() === 0 ? command : ["sudo", "-n", ...command];
  return [program, args];
}

function ip(...args: string[]): string {
  try {
    return execFileSync(...asRoot("ip", ...args), { encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`These tests need Linux, iproute2, and root or sudo. ${error.message}`);
  }
}

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/** `names` resolve to the hosts in turn. It is all removed when the test ends. */
export async function makeNetwork(names: string[], { delayMs = 0 } = {}) {
  const hub = `copse-${randomBytes(4).toString("hex")}`;
  const hosts = names.map((_, i) => `${hub}-${i}`);
  const ports = names.map((_, i) => `port${i}`);
  const address = (i: number) => `192.0.2.${i + 1}`;
  const pidsIn = (namespace: string) => ip("netns", "pids", namespace).split("\n").filter(Boolean);
  const kill = (signal: string, pids: string[]) =>
    spawnSync(...asRoot("sh", "-c", `kill -s ${signal} ${pids.join(" ")}`));
  for (const namespace of [hub, ...hosts]) {
    ip("netns", "add", namespace);
    onTestFinished(() => {
      kill("KILL", pidsIn(namespace));
      ip("netns", "delete", namespace);
    });
  }

  if (delayMs > 0) {
    const script = join(ROOT, "tests/clusters/kubernetes/slow_switch.py");
    const slow = spawn(
      ...asRoot("ip", "netns", "exec", hub, pythonPath, script, `${delayMs}`, ...ports),
    );
    const ended = outcomeOf(slow);
    const first = await Promise.race([once(slow.stdout, "data"), ended]);
    if ("stderr" in first) throw new Error(`The slow switch needs TAP devices. ${first.stderr}`);
    hosts.forEach((host, i) =>
      ip("-n", hub, "link", "set", ports[i], "netns", host, "name", "eth0")
    );
  } else {
    ip("-n", hub, "link", "add", "name", "bridge0", "up", "type", "bridge");
    hosts.forEach((host, i) => {
      ip(
        "-n",
        hub,
        ...`link add name ${ports[i]} type veth peer name eth0 netns ${host}`.split(" "),
      );
      ip("-n", hub, "link", "set", ports[i], "master", "bridge0", "up");
    });
  }
  const setLink = (i: number, state: "up" | "down") =>
    ip("-n", hosts[i], "link", "set", "eth0", state);
  hosts.forEach((host, i) => {
    ip("-n", host, "address", "add", `${address(i)}/24`, "dev", "eth0");
    ip("-n", host, "link", "set", "lo", "up");
    setLink(i, "up");
  });
  const hostsFile = scratchFile(
    "hosts",
    names.map((name, i) => `${address(i)} ${name}\n`).join(""),
  );

  return {
    setLink,
    pids: (i: number) => pidsIn(hosts[i]),
    run(i: number, command: string[], env: Record<string, string>, cwd: string) {
      const pidFile = join(scratchFolder(), "pid");
      const script = `${pidFile}.sh`;
      // The mount is private, since `ip netns exec` makes a mount namespace too.
      writeFileSync(
        script,
        [
          "set -e",
          `mount --bind ${quote(hostsFile)} /etc/hosts`,
          `echo $$ >${quote(pidFile)}`,
          ...Object.entries(env).map(([name, value]) => `export ${name}=${quote(value)}`),
          `exec ${command.map(quote).join(" ")}`,
        ].join("\n"),
      );
      return {
        ended: outcomeOf(spawn(...asRoot("ip", "netns", "exec", hosts[i], "sh", script), { cwd })),
        /** As the kubelet does, to the first process only. */
        signal: (name: string) => kill(name, [`$(cat ${quote(pidFile)})`]),
      };
    },
  };
}
