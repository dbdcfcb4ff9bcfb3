import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Dataset, train } from "../../mod.ts";
import { DUMP } from "../core/io/model/samples.ts";
import { times } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();

function write(name: string, content: string | Uint8Array): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return name;
}

function inspect(line: string, input?: string | Uint8Array) {
  const child = start(folder, ["inspect", ...line.split(" ")]);
  child.stdin.end(input);
  return outcomeOf(child);
}

const described = async (line: string, input?: string | Uint8Array) =>
  JSON.parse((await inspect(`${line} --json`, input)).stdout);

const LOANS = ";day;rate;city;paid;empty\n" +
  "0;31.01.2024;8,5%;Oslo;true;\n1;01.02.2024;-1;Bergen;false;\n2;;8,5%; Oslo;true;\n";
const TROUBLED = "size,day,city\n1.5,01/02/2024,Oslo\nbig,03/04/2024,Rome\n2.5,,Oslo\n";
write("loans.csv", LOANS);
write("troubled.csv", TROUBLED);

const loans = await Dataset.fromFile(join(folder, "loans.csv"), {
  label: "paid",
  missing: ["-1"],
  onWarning: () => {},
});
const { booster } = await train(loans, {}, { rounds: 1, onWarning: () => {} });
const MODEL = booster.toBytes();
write("model.json", MODEL);

test("a table is shown with its notation, its columns and what is skipped", async () => {
  const { status, stdout, stderr } = await inspect("loans.csv --missing=-1 --ignore paid");
  expect(stdout).toBe(`format        CSV
delimiter     ";"
decimal mark  ","
date order    dmy (day first)
rows          3
columns       4

column  kind        gaps  distinct  examples
day     date           1         2  2024-01-31, 2024-02-01
rate    number (%)     1         1  8.5
city    category       0         2  "Oslo", "Bergen"
empty   empty          3         0

Skipped as the flags say: "paid"
Skipped as the index of a data frame: ""
`);
  expect(stderr).toContain('note: Column "rate": read as numbers in "%"');
  expect(status).toBe(0);
});

test.each([["troubled.csv", undefined], ["-", TROUBLED]])(
  "the troubled table %s is shown whole, with a way out for each problem",
  async (path, input) => {
    const { status, stdout } = await inspect(path, input);
    expect(stdout).toMatch(/size +unreadable +0 +3 +"1.5", "big", "2.5"\n/);
    expect(stdout).toMatch(/city +category +0 +2 /);
    expect(stdout).toMatch(
      /2 columns cannot be read:\n.*line 3.*--missing big.*\n.*--date-order dmy/,
    );
    expect(status).toBe(1);
    expect((await inspect(`${path} --missing big --date-order dmy`, input)).status).toBe(0);
  },
);

test.each(["witness.csv", "-"])(
  "a troubled column of %s still shows the decimal mark",
  async (path) => {
    const text = 'amount,rate\n"12,000",8.9\n"3,500",pending\n800,12.1\n';
    write("witness.csv", text);
    expect(await described(path, path === "-" ? text : undefined)).toMatchObject({
      columns: [{ kind: "number", examples: ["12000", "3500", "800"] }, { kind: "unreadable" }],
      problems: [{ column: "rate" }],
    });
  },
);

test("--json gives the code and the place of a problem, and skips a column of lists", async () => {
  expect(await described(write("lists.jsonl", '{"a":1,"tags":[1]}\n{"a":2,"tags":[]}\n')))
    .toMatchObject({
      format: "JSON",
      rows: 2,
      columns: [{ name: "a", kind: "number", gaps: 0, distinct: 2, examples: ["1", "2"] }],
      skipped: [{ name: "tags", reason: "problem" }],
      problems: [{
        code: "bad_column",
        column: "tags",
        message: expect.stringContaining("--ignore"),
      }],
    });
});

test("a table of many batches is counted once, though its last row changes a kind", async () => {
  const rows = times(150_000, (i) => `${i},${i % 7}.25,${i % 3}\n`).join("");
  const table = await described(write("long.csv.gz", gzipSync(`id,x,zip\n${rows},,02134\n`)));
  expect(table).toMatchObject({
    rows: 150_001,
    columns: [
      { kind: "number", gaps: 1, distinct: 10_000, moreDistinct: true },
      { kind: "number", gaps: 1, distinct: 7 },
      { kind: "category", gaps: 0, distinct: 4 },
    ],
  });
});

test.each(["sales", "sales/*/*"])(
  "%s is one table, with the columns of its folders",
  async (path) => {
    write("sales/year=2023/a.csv", "units\n1\n2\n");
    write("sales/year=2024/b.json", '[{"units":3}]');
    expect(await described(path)).toMatchObject({
      format: "CSV, JSON",
      files: 2,
      rows: 3,
      columns: [{ name: "units", distinct: 3 }, { name: "year", examples: ["2023", "2024"] }],
    });
  },
);

test("LIBSVM rows with weights are no dump", async () => {
  expect(await described(write("rows.txt", "0:0.5 3:1.5\n1:2 3:2 9:1\n"))).toMatchObject({
    format: "LIBSVM",
    sparseFeatures: 10,
    columns: [{ name: "label" }, { name: "weight" }, { name: "f3", gaps: 0 }, {
      name: "f9",
      gaps: 1,
    }],
  });
  expect(await described(write("dump.txt", DUMP))).toMatchObject({ format: "XGBoost text dump" });
});

test.each([
  '{"learner":"Ann","version":3}\n',
  '{"learner":{"name":"Ann"},"grade":3}\n',
  '[{"nodeid":0,"depth":0}]',
  Buffer.from("\ufefftree,version\noak,2\n", "utf16le"),
].map((content, i) => [write(`alike${i}.json`, content)]))("%s is a table", async (path) => {
  expect(await described(path)).toMatchObject({ rows: 1, problems: [] });
});

test.each([
  ["cut.json", MODEL.subarray(0, 200), "is not a JSON model, or is cut short"],
  ["stub.json", MODEL.subarray(0, 5), "is not a JSON model, or is cut short"],
  ["cut.forest", booster.compile().toBytes().subarray(0, 30), "is damaged or cut short"],
  ["model.json.gz", gzipSync(MODEL), "is compressed with gzip"],
  ["dump.json", String(booster.dump({ format: "json" })), "write the model with save_model"],
  ["model.pkl", Uint8Array.of(0x80, 4, 0x95, 1), "is a Python pickle"],
  ["cut.bin", new Uint8Array(Uint32Array.of(5, 9, 1).buffer), "is of an unknown format"],
])("%s gets the error of a model", async (name, content, message) => {
  expect(await inspect(write(name, content)))
    .toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});

test("a model says how its data was read, also through a pipe", async () => {
  const { stdout } = await inspect("model.json");
  expect(stdout).toMatch(/missing +"-1"\ndecimal mark +","\ndate order +dmy[^]*rate +number \(%\)/);
  expect(await described("-", MODEL)).toMatchObject({
    reading: { missing: ["-1"], decimal: ",", dateOrder: "dmy" },
    features: expect.arrayContaining([expect.objectContaining({ name: "rate", unit: "%" })]),
  });
});

test.each([
  ["model.json --date-order dmy", 2, "--date-order is for tables"],
  ["troubled.csv --importance gain", 2, "--importance is for models"],
  ["model.json loans.csv", 2, "model.json is a model"],
  ["troubled.csv --ignore sise", 1, 'has no column "sise"'],
])("inspect %s is refused", async (line, status, message) => {
  expect(await inspect(line)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test("no control character of a table reaches the terminal", async () => {
  const odd = "\x1b[2J\x9b\u202e";
  write("odd.csv", `a${odd},b${odd},c${odd}\n1.5,x${odd},1%\n2.5,y,2%\nz${odd},y,3%\n`);
  for (const flag of ["", " --json"]) {
    const { stdout, stderr } = await inspect(`odd.csv${flag}`);
    expect(stdout).toContain("[2J");
    expect(stderr).toContain("note: ");
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect((await described("odd.csv")).columns[0].name).toBe(`a${odd}`);
});
