// One worker of a measurement of Copse. See job.ts.
import process from "node:process";
import { Communicator } from "../../collective/mod.ts";
import type { Job, Outcome } from "./job.ts";

const job: Job = JSON.parse(process.argv.at(-1)!);
await using world = await Communicator.connect();

async function repeat(data: Float32Array, calls: number): Promise<void> {
  for (let call = 0; call < calls; call++) await world.allreduce(data, "sum");
}

const seconds: number[] = [];
const cpuSeconds = new Float64Array(job.length);
for (const [index, [bytes, calls]] of job.entries()) {
  const data = new Float32Array(bytes / 4).fill(1);
  await repeat(data, 1);
  if (data.some((sum) => sum !== world.worldSize)) throw new Error("The sum is wrong.");
  // Zeros stay finite, however often they are summed.
  await repeat(data.fill(0), calls);
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  await repeat(data, calls);
  seconds.push((performance.now() - started) / 1e3 / calls);
  const { user, system } = process.cpuUsage(cpuBefore);
  cpuSeconds[index] = (user + system) / 1e6 / calls;
}
await world.allreduce(cpuSeconds, "sum");

const version = process.versions.bun ?? process.versions.deno!;
const outcome: Outcome = { version, seconds, cpuSeconds: [...cpuSeconds] };
if (world.rank === 0) console.log(JSON.stringify(outcome));
