import { join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { BUN, DENO, only, Project, RUN, TARBALL } from "./project.ts";

const COMMAND = "node_modules/@copse/boost/dist/cli/main.js";
const project = await new Project().install(TARBALL);

async function outputOf(compiler: string[], entry: string): Promise<string> {
  const path = join(scratchFolder(), "program");
  await project.run([...compiler, path, entry]);
  return path;
}

// `deno compile` downloads a runtime that no package registry has.
const COMPILERS = [
  { name: "bun build --compile", compiler: [BUN, "build", "--compile", "--outfile"], runs: true },
  {
    name: "deno compile",
    compiler: [DENO, "compile", "-A", "--output"],
    runs: Boolean(process.env.COPSE_TEST_DENO_COMPILE),
  },
];

describe.each(COMPILERS)("$name", ({ compiler, runs }) => {
  test.runIf(runs)("makes a script one file that needs nothing else", async () => {
    await new Project().expectScriptWorks([await outputOf(compiler, "train.ts")], only());
  });

  test.runIf(runs)("does the same for the command, with its workers and engines", async () => {
    const copse = await outputOf(compiler, COMMAND);
    const elsewhere = new Project(only());
    await elsewhere.expectCommandWorks([copse]);

    // Stand-ins for Hadoop's client and for Java, which shows the source that it is given.
    elsewhere.write("tool", '#!/bin/sh\n[ "$1" = classpath ] || /bin/cat "$4" >&2\n');
    for (const name of ["hadoop", "java"]) {
      const install = ["/usr/bin/install", "tool", join(elsewhere.env.PATH, name)];
      await elsewhere.run(install);
    }
    const launch = [copse, "launch", "-n", "1", "--engine=yarn", "--host=127.0.0.1", "--", "true"];
    const { stderr } = await elsewhere.try(launch, {
      HADOOP_HOME: undefined,
      JAVA_HOME: undefined,
    });
    expect(stderr).toContain("class Master {");
  });
});

test("a bundle of one file runs in both runtimes", async () => {
  const bundle = join(scratchFolder(), "train.js");
  await project.run([BUN, "build", "--target=node", "--outfile", bundle, "train.ts"]);
  for (const run of Object.values(RUN)) await new Project().expectScriptWorks([...run, bundle]);
});

test("a binary made from the sources says that it needs a package", async () => {
  const path = await outputOf(COMPILERS[0].compiler, join(ROOT, "tests/install/programs/score.ts"));
  expect((await project.run([path])).stdout).toContain('Use a package made by "npm run package"');
});
