import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";

const LISTEN = "0A";

/** The TCP ports on which this process listens. It finds none except on Linux. */
export function listeningPorts(): number[] {
  const tables = ["/proc/self/net/tcp", "/proc/self/net/tcp6"].filter((it) => existsSync(it));
  if (tables.length === 0) return [];
  const open = readdirSync("/proc/self/fd").map((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`);
    } catch {
      // The listing's own descriptor has closed.
      return "";
    }
  });
  return tables.flatMap((table) => readFileSync(table, "utf8").split("\n"))
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === LISTEN && open.includes(`socket:[${fields[9]}]`))
    .map((fields) => parseInt(fields[1].split(":")[1], 16));
}
