// One of two parties, set up by XGBoost's keys. It prints how many elements of each sum are wrong.
import process from "node:process";
import * as api from "../../../collective/mod.ts";
import { listeningPorts } from "../listening_ports.ts";

function check(status: number): void {
  if (status !== 0) throw new Error(api.XGBGetLastError());
}

const [config, counts] = process.argv.slice(2);
check(await api.XGCommunicatorInit(config));
const rank = api.XGCommunicatorGetRank();
const wrong = [];
for (const count of JSON.parse(counts)) {
  const data = new Float32Array(count).map((_, i) => (rank + 1) * i);
  check(await api.XGCommunicatorAllreduce(data, count, 1, 2));
  wrong.push(data.reduce((found, sum, i) => found + Number(sum !== 3 * i), 0));
}
const listening = listeningPorts();
check(await api.XGCommunicatorPrint(`Party ${rank} is done.`));
check(await api.XGCommunicatorFinalize());
console.log(JSON.stringify({ rank, wrong, listening }));
