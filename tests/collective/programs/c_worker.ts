// A worker of the C face, whose settings are its first argument or else come from a launcher.
import { deepStrictEqual } from "node:assert";
import process from "node:process";
import * as c from "../../../collective/mod.ts";
import { reach } from "./faults.ts";

const { DMLC_TRACKER_URI, DMLC_TRACKER_PORT, TASK_NAME } = process.env;
const config = process.argv[2].startsWith("{")
  ? process.argv[2]
  : JSON.stringify({ DMLC_TRACKER_URI, DMLC_TRACKER_PORT, DMLC_TASK_ID: TASK_NAME });
const check = (status: number) => deepStrictEqual(status, 0, c.XGBGetLastError());

check(await c.XGCommunicatorInit(config));
reach("joined");
const own = c.XGCommunicatorGetRank() + 1;
const [sums, word] = [new Float32Array(3).fill(own), new Uint8Array(3).fill(own)];
check(await c.XGCommunicatorAllreduce(sums, 2, 1, 2));
check(await c.XGCommunicatorBroadcast(word, 2, 1));
deepStrictEqual([...sums, ...word], [3, 3, own, 2, 2, own]);
check(await c.XGCommunicatorFinalize());
