import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { Dataset, train } from "../../mod.ts";
import { OWN_RUNTIME, ROOT, runScript } from "../support/runtimes.ts";
import { FOLDER } from "./folder.ts";
import { released } from "./surface.ts";

const copse = (...args: string[]) => runScript(OWN_RUNTIME, "cli/main.ts", { args });

/** A value of each kind that "1" will not do for. */
const SAMPLES = {
  "<share>": "0.5",
  "<size>": "1GB",
  "<key=value>": "a=1",
  "<name=file>": "a=b",
  "<rank,round,call,attempt>": "0,0,0,0",
};
/** Flags that another flag of their command excludes. Each gets a call of its own. */
const APART = { predict: ["--format"] };

/** The arguments that give a listed flag each of its choices. */
function uses(listed: string): string[] {
  const [, flag, value] = listed.match(/^([^=]+)=?(.*)$/)!;
  if (!value) return [flag];
  const values = value.startsWith("<") ? [SAMPLES[value] ?? "1"] : value.split("|");
  return values.flatMap((it) => flag.startsWith("--") ? [`${flag}=${it}`] : [flag, it]);
}

const FLAGS = new Map(released("flags"));

test.concurrent.each(FLAGS.get("copse")!)("copse %s answers", async (flag) => {
  const { status, stdout } = await copse(flag);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^\d+\.\d+\.\d+|Usage/)]);
});

// A command names the first flag or value that it refuses. If that is the last one, it has accepted
// the others, whether its help shows them or not, and has done no work.
test.concurrent.each([...FLAGS].filter(([command]) => command !== "copse"))(
  "copse %s accepts the released flags and choices",
  async (command, flags) => {
    const apart = flags.filter((flag) => APART[command]?.includes(flag.split("=")[0]));
    for (const group of [flags.filter((it) => !apart.includes(it)), ...apart.map((it) => [it])]) {
      const { status, stderr } = await copse(command, ...group.flatMap(uses), "--never-released");
      expect([status, stderr]).toEqual([2, expect.stringContaining("--never-released")]);
      // The program itself would refuse that flag too, if it had no such command.
      expect(stderr).not.toMatch(/unknown command/i);
    }
  },
);

const [table, model, space] = ["table.csv", "model.json", "space.json"].map((it) =>
  join(FOLDER, it)
);
const lines = Array.from(
  { length: 40 },
  (_, i) => `${i},${"AB"[i % 2]},${i < 20 ? "no" : "yes"}\n`,
);
writeFileSync(table, `x,city,y\n${lines.join("")}`);
writeFileSync(space, '{"max_depth": [1, 2]}');
const data = await Dataset.fromFile(table, { label: "y" });
await (await train(data, { objective: "binary:logistic" }, { rounds: 2 })).booster.save(model);

const BOOST = [table, "--label", "y", "--rounds", "2"];
const CALLS = {
  train: [...BOOST, "--valid", table, "--out", join(FOLDER, "trained.json")],
  predict: [model, table],
  eval: [model, table, "--label", "y"],
  cv: BOOST,
  tune: [...BOOST, "--trials", "2", "--space", space],
  inspect: [model],
  report: [model, "--out", join(FOLDER, "report.html")],
  convert: [model, join(FOLDER, "model.ubj")],
};

async function jsonOf(command: string): Promise<string> {
  if (command === "tracker") return await trackerJson();
  const { status, stdout, stderr } = await copse(command, ...CALLS[command], "--json");
  expect(status, stderr).toBe(0);
  return stdout;
}

/** A tracker prints its address and then waits for workers. */
async function trackerJson(): Promise<string> {
  const child = spawn(process.execPath, [
    ...OWN_RUNTIME === "deno" ? ["run", "-A"] : [],
    join(ROOT, "cli/main.ts"),
    ...["tracker", "--workers", "1", "--json"],
  ], { stdio: ["ignore", "pipe", "ignore"], timeout: 50_000 });
  const closed = once(child, "close");
  try {
    for await (const line of createInterface(child.stdout)) return line;
    throw new Error("The tracker printed nothing.");
  } finally {
    child.kill();
    await closed;
  }
}

/** The path to each plain value, with its type, as in "importance[].score=number". */
function fieldsOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [`${path}=${typeof value}`];
  return Object.entries(value).flatMap(([key, it]) => fieldsOf(it, path ? `${path}.${key}` : key));
}

test.concurrent.each(released("json"))("copse %s --json has its fields", async (command, names) => {
  const fields = fieldsOf(JSON.parse(await jsonOf(command)));
  expect(names.filter((name) => !fields.includes(name))).toEqual([]);
});
