import { expect, test } from "vitest";
import { launchMixed } from "../collective/processes.ts";
import { times } from "../support/random.ts";

test.each(times(10, (i) => i + 1))(
  "every call is right for %i Deno and Bun processes",
  async (workers) => {
    const { failure, warnings } = await launchMixed(workers, "arithmetic.ts", [], { restarts: 0 });
    expect([failure, warnings]).toEqual(["no error", []]);
  },
);

test("Deno and Bun sum 256 MiB", async () => {
  const { failure } = await launchMixed(2, "arithmetic.ts", [String(2 ** 28)], { restarts: 0 });
  expect(failure).toBe("no error");
});
