import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { VERSION } from "../../cli/version.ts";
import { RUNTIMES } from "../support/runtimes.ts";
import { BUN, DENO, only, Project, RUN, TARBALL } from "./project.ts";

const COPSE = "node_modules/.bin/copse";
const project = await new Project().install(TARBALL);

describe.each(RUNTIMES)("with only %s", (runtime) => {
  test("a script trains and predicts, and is told nothing", async () => {
    expect(await project.expectScriptWorks([...RUN[runtime], "train.ts"], only(runtime))).toBe("");
  });

  test("the command trains and predicts", () => project.expectCommandWorks([COPSE], only(runtime)));

  test("Workers lose no message while the library's module loads", async () => {
    project.write("worker.ts", project.read("workers.ts"));
    expect((await project.run([...RUN[runtime], "workers.ts"])).stdout).toBe("1 2 3\n");
  });

  test("a one-element array is read afresh in each of 100,000 calls", async () => {
    expect((await project.run([...RUN[runtime], "small_arrays.ts"])).stdout).toBe("0 wrong\n");
  });
});

test("Bun's own installer gives a working command", async () => {
  const own = await new Project().install(TARBALL, [BUN, "add"]);
  await own.expectCommandWorks([BUN, "run", "copse"], only("bun"));
});

test("the command without a runtime says so", async () => {
  expect(await project.try([COPSE], only())).toMatchObject({
    status: 127,
    stderr: expect.stringContaining("neither bun nor deno"),
  });
});

test("the package has its version, and brings no script and no Zig", async () => {
  expect((await project.run([COPSE, "--version"], only("bun"))).stdout).toBe(`${VERSION}\n`);
  expect(JSON.parse(project.read("node_modules/@copse/boost/package.json")).scripts)
    .toBeUndefined();
  expect(existsSync(join(project.folder, "node_modules/@zigc"))).toBe(false);
});

test("the declarations accept right code and refuse wrong code", async () => {
  await project.run([DENO, "check", "train.ts"]);
  project.write("wrong.ts", project.read("train.ts").replace("rounds: 5", 'rounds: "5"'));
  expect((await project.try([DENO, "check", "wrong.ts"])).stderr).toContain("TS2322");
});

test("only this platform's library is loaded", async () => {
  const pruned = await new Project().install(TARBALL);
  const folder = join(pruned.folder, "node_modules/@copse/boost/dist/ffi/prebuilt");
  const others = readdirSync(folder).filter((name) => !/^linux-(x|arm)64\./.test(name));
  expect(others).toContain("win32-x64.js");
  for (const name of others) rmSync(join(folder, name));
  for (const run of Object.values(RUN)) await pruned.expectScriptWorks([...run, "train.ts"]);
});
