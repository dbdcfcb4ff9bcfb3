import { expect, test } from "vitest";
import { train } from "../../../mod.ts";
import { OWN_RUNTIME, runScript } from "../../support/runtimes.ts";
import { sampleData, TASKS } from "../../support/samples.ts";
import { scratchFile } from "../../support/scratch.ts";

const [binary, multiclass] = await Promise.all(
  TASKS.slice(1).map(async (params) => {
    const { booster } = await train(sampleData(300, params), params, { rounds: 2, threads: 1 });
    return { forest: booster.compile(), path: scratchFile("model.json", booster.toBytes()) };
  }),
);

async function printedBy(script: string, args: string[] = [], runtime = OWN_RUNTIME) {
  const { stdout, stderr } = await runScript(runtime, `tests/core/score/scripts/${script}`, {
    args,
  });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("Workers score with a forest's shared bytes, in place", async () => {
  const rows = [1, -1].map((sign) => binary.forest.features.map((_, i) => sign * i));
  const values = rows.map((row) => binary.forest.value(row));
  expect(values[0]).not.toBe(values[1]);
  const args = [binary.path, ...rows.map((row) => JSON.stringify(row))];
  expect(await printedBy("share_forest.ts", args))
    .toEqual(values.map((value) => ({ inPlace: true, value, batch: value })));
});

test("one row a call allocates nothing", async () => {
  const { control, ...ways } = await printedBy("heap_growth.ts", [binary.path, multiclass.path]);
  expect(control).toBeGreaterThan(8);
  for (const [way, bytesPerCall] of Object.entries(ways)) expect(bytesPerCall, way).toBeLessThan(1);
});

test("the scorer's entry point imports no trainer, table reader or npm package", async () => {
  const modules = await printedBy("module_graph.ts", [], "bun");
  expect(modules).toContain("core/io/model/model_file.ts");
  const foreign = modules.filter((name) => !/^(forest\.ts$|core\/|ffi\/|node:)/.test(name));
  const heavy = /^core\/(boost\/|io\/table\/|api\/dataset|tree\/)/;
  expect([...foreign, ...modules.filter((name) => heavy.test(name))]).toEqual([]);
});
