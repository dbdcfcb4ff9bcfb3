import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/runtimes.ts";

const read = (file: string) => readFileSync(join(ROOT, file), "utf8");

const FILES = readdirSync(join(ROOT, "core"), { recursive: true, encoding: "utf8" })
  .map((name) => `core/${name.replaceAll("\\", "/")}`)
  .filter((file) => file.endsWith(".ts"));

/** From each `new …Error(` to the end of its statement, or to the next such error. */
function errorsIn(source: string): string[] {
  return source.split(/(?=new (?:Usage|Data|Copse)Error\()/).slice(1)
    .map((rest) => rest.split(/;\r?\n/)[0]);
}

const hasCode = (error: string) => /[{,]\s*code\s*[:,}]/.test(error);

test("the scan tells an error with a code from one without", () => {
  const source = `throw a ? new DataError("Give a code.") : new DataError("b", { code: "no_rows" });
    throw new UsageError("c", { cause });
    warn(handler, "d", { code: "no_score" });\n`;
  expect(errorsIn(source).map(hasCode)).toEqual([false, true, false]);
});

test("every error of the library is made with a code", () => {
  const errors = FILES.flatMap((file) => errorsIn(read(file)).map((error) => ({ file, error })));
  expect(errors.length).toBeGreaterThan(50);
  expect(errors.filter(({ error }) => !hasCode(error))).toEqual([]);
});

test("the library's messages name no flag", () => {
  const code = (file: string) => read(file).replace(/\/\*.*?\*\/|^\s*\/\/[^\n]*/gms, "");
  const withFlags = FILES.filter((file) => /["'`][^"'`\n]*(?<![\w-])--[a-z]{2}/.test(code(file)));
  // That file is the text of the command's help.
  expect(withFlags).toEqual(["core/params/parameter_help.ts"]);
});

test("the manual lists every code with its classes, and no other", () => {
  const types = ["core/base/error_codes.ts", "collective/errors.ts", "ffi/error.ts"].map(read);
  const declared = [...types.join("").matchAll(/export type (\w+)Code =([^;]*);/g)].flatMap((
    [, kind, codes],
  ) => Array.from(codes.matchAll(/"(\w+)"/g), ([, code]) => `${code}: ${kind}`));
  const [, table] = read("docs/errors.md").split(/^\| Code .*/m);
  const listed = [...table.matchAll(/^\| `(\w+)` +\| ([\w, ]+?) +\|/gm)]
    .flatMap(([, code, kinds]) => kinds.split(", ").map((kind) => `${code}: ${kind}`));
  expect(declared).toEqual(expect.arrayContaining(["bad_cell: Data", "job_failed: Collective"]));
  expect(listed.sort()).toEqual(declared.sort());
});
