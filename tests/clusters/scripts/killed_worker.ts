// A training worker that is killed in the middle of a round: DATA MODEL PARAMS KILLS.
// KILLS lists [rank, attempt, the number of its allreduce].
import process from "node:process";
import { Communicator } from "../../../collective/mod.ts";
import { Dataset, train } from "../../../mod.ts";

const [path, out, params, kills] = process.argv.slice(2);
await using communicator = await Communicator.connect();
const data = await Dataset.fromFile(path, { label: "y", communicator });

const attempt = Number(process.env.DMLC_NUM_ATTEMPT);
const fatal = JSON.parse(kills).find(([rank, at]) => rank === communicator.rank && at === attempt)
  ?.[2];
const allreduce = communicator.allreduce.bind(communicator);
let calls = 0;
communicator.allreduce = (...args) => {
  // The kill lands while the call is under way.
  if (++calls === fatal) setTimeout(() => process.kill(process.pid, "SIGKILL"));
  return allreduce(...args);
};

const options = { rounds: 12, evals: { data }, earlyStoppingRounds: 3, communicator };
const { booster } = await train(data, JSON.parse(params), options);
if (communicator.rank === 0) await booster.save(out);
