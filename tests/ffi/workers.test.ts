import { expect, test } from "vitest";
import { train } from "../../mod.ts";
import { digestOf } from "../support/models.ts";
import { OWN_RUNTIME, runScript } from "../support/runtimes.ts";
import { sampleData } from "../support/samples.ts";

test.each([
  ["two Workers that train at once both get the model of one thread", "together", 60],
  ["a Worker that ends, even while it trains, leaves the library usable", "in turn", 3],
])("%s", async (_, way, rounds) => {
  const data = sampleData(20_000, { numeric: true });
  const digest = digestOf((await train(data, {}, { rounds, threads: 1 })).booster);
  const args = [way, String(rounds)];
  expect(await runScript(OWN_RUNTIME, "tests/ffi/scripts/use_workers.ts", { args }))
    .toEqual({ status: 0, stdout: `${digest}\n${digest}\n`, stderr: "" });
});
