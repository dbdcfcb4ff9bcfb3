import { appendFileSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { libraryPath } from "../../ffi/library.ts";
import { OWN_RUNTIME, ROOT, runScript } from "../support/runtimes.ts";
import { scratchFolder } from "../support/scratch.ts";

const LIBRARY = relative(ROOT, libraryPath());
const PROGRAM = `
import { Dataset, train } from "./mod.ts";
const data = Dataset.fromColumns({ x: [1], y: [3] }, { label: "y" });
await train(data).then(
  ({ booster }) => console.log("predicts " + booster.predict(data)),
  (error) => console.log(error.message),
);
`;

/** A copy of the package that a test may damage. */
function copyOfPackage({ built = true } = {}): string {
  const root = scratchFolder();
  mkdirSync(dirname(join(root, LIBRARY)), { recursive: true });
  for (const path of ["mod.ts", "core", "ffi", "package.json", "deno.json"]) {
    cpSync(join(ROOT, path), join(root, path), { recursive: true });
  }
  if (built) cpSync(libraryPath(), join(root, LIBRARY));
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"), "junction");
  writeFileSync(join(root, "program.ts"), PROGRAM);
  return root;
}

async function outputIn(root: string, options = {}, runtime = OWN_RUNTIME): Promise<string> {
  const { stdout, ...rest } = await runScript(runtime, "program.ts", { root, ...options });
  expect(rest).toEqual({ status: 0, stderr: "" });
  return stdout;
}

test("a missing library says where it belongs and how to build it", async () => {
  const output = await outputIn(copyOfPackage({ built: false }));
  expect(output).toContain(LIBRARY);
  expect(output).toContain('Run "npm run build"');
});

test("a file that is no library says how to build it", async () => {
  const root = copyOfPackage({ built: false });
  writeFileSync(join(root, LIBRARY), "not a library");
  expect(await outputIn(root)).toMatch(/Cannot load.*npm run build/);
});

test("a library whose kernels take other arguments is refused", async () => {
  const root = copyOfPackage();
  appendFileSync(join(root, "ffi/symbols.ts"), 'SYMBOLS.score.added = "number";\n');
  expect(await outputIn(root)).toMatch(/another version.*npm run build/);
});

test("an unknown COPSE_CPU lists the levels", async () => {
  expect(await outputIn(copyOfPackage(), { env: { COPSE_CPU: "sse9" } }))
    .toMatch(/COPSE_CPU.*baseline, avx2, avx512.*"sse9"/);
});

test("Deno without the FFI permission names the flag, and that flag is enough", async () => {
  const root = copyOfPackage();
  expect(await outputIn(root, { permissions: [] }, "deno")).toContain("Add --allow-ffi");
  expect(await outputIn(root, { permissions: ["--allow-ffi"] }, "deno")).toBe("predicts 3\n");
});
