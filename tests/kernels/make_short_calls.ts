/** Makes the short calls from a given index on, and prints a line for each. A crash ends it. */
import { writeSync } from "node:fs";
import process from "node:process";
import { BUILDS } from "../support/builds.ts";
import { argsOf } from "../support/kernel_args.ts";
import { SHORT_CALLS } from "./short_calls.ts";

function outcome(call: () => void): string {
  try {
    call();
    return "accepted";
  } catch (error) {
    return /refused its arguments/.test(error.message) ? "refused" : error.message;
  }
}

for (const { kernel, given, path } of SHORT_CALLS.slice(Number(process.argv[2]))) {
  const outcomes = BUILDS.map(({ kernels }) => {
    const args = argsOf(kernel, given);
    const whole = outcome(() => kernels[kernel](argsOf(kernel, given)));
    const [key, ...parents] = path.split(".").reverse();
    const owner = parents.reduceRight((object, name) => object[name], args);
    owner[key] = owner[key].subarray(0, -1);
    return `whole ${whole}, short ${outcome(() => kernels[kernel](args))}`;
  });
  writeSync(1, `${[...new Set(outcomes)].join(" or ")}\n`);
}
