import { expect, test } from "vitest";
import { OWN_RUNTIME, runScript } from "../../support/runtimes.ts";
import { METHODS } from "../../support/trees.ts";

/** The histogram budget, and as much again for the runtime and the data. */
const MOST_MIB = 1024;

/** Each runs in a process of its own, so that the peak memory is its own too. */
async function outcomeOf(problem: string, method: string) {
  const args = [problem, method];
  const { stdout, ...rest } = await runScript(
    OWN_RUNTIME,
    "tests/core/boost/scripts/train_large.ts",
    {
      args,
    },
  );
  expect(rest).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

test.each(["hist", "exact"])(
  "%s grows to depth 20 on 80 columns in bounded memory",
  async (method) => {
    const { depth, rmse, peakMib } = await outcomeOf("deep", method);
    expect(depth).toBe(20);
    // The labels have a deviation of 1.29.
    expect(rmse).toBeLessThan(0.1);
    expect(peakMib).toBeLessThan(MOST_MIB);
  },
);

test.each([...METHODS.map((method) => [method, "wide"]), ["hist", "zeros"]])(
  "%s finds the one useful column of a million in bounded memory (%s)",
  async (method, problem) => {
    const { rmse, peakMib } = await outcomeOf(problem, method);
    // The noise has a deviation of 0.058, and the labels one of 0.5.
    expect(rmse).toBeLessThan(0.06);
    expect(peakMib).toBeLessThan(MOST_MIB);
  },
);

test("the 100 values that matter in a category of 100,000 are found in bounded memory", async () => {
  const { rmse, peakMib } = await outcomeOf("category", "hist");
  expect(rmse).toBeLessThan(1e-6);
  expect(peakMib).toBeLessThan(MOST_MIB);
});

test("a histogram too large to hold is a catchable error", async () => {
  expect((await outcomeOf("classes", "hist")).error).toMatch(
    /^DataError: One histogram would take/,
  );
});
