import { expect, test } from "vitest";
import { times } from "../../../support/random.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { readTable } from "./read_table.ts";

type Row = (i: number) => string;

const read = (first: string, row: Row) =>
  readTable(scratchFile("t.csv", [first, ...times(12, row)].join("\n")));

test.each<[string, string, Row]>([
  ["a class that comes again", "5.1,3.5,setosa", (i) => `4.${i},3.${i},${i < 6 ? "setosa" : "x"}`],
  ["spaces after commas", "39, State-gov, 77516", (i) => `${i}, ${i % 5 ? "No" : "State-gov"}, 5`],
  ["a question mark", "3,?,audi", (i) => `${i},${i < 8 ? "?" : i},${i % 2 ? "audi" : "bmw"}`],
  ["a name of its own", "AAT,0.49,0.29,0.48", (i) => `G${i}x,0.${i},0.${i + 1},0.${i + 2}`],
  ["units", "8.9%,$5,5.0 min,car", (i) => `${i}.5%,$${i},${i}.5 min,${i % 2 ? "car" : "bus"}`],
  ["a code among digits", "1,0,22,male,A/5 2", (i) => `${i},1,30,male,${i % 3 ? i : `PC ${i}`}`],
  ["only categories", "p,x,s,n", (i) => i % 2 ? "p,b,s,y" : "e,x,y,n"],
])("a first row with %s is data", async (_, first, row) => {
  expect(await read(first, row)).toMatchObject({ named: false, rows: 13 });
});

test.each<[string, string, Row]>([
  ["names over units", "rate,time", (i) => `${i}.5%,${i}.5 min`],
  ["a name over mostly question marks", "loss,2020", (i) => `${i < 9 ? "?" : i},${i}`],
  ["names that look like units", "5 min,10 min", (i) => `${i},${i}`],
  ["dates over numbers", "state,2020-01-22,2020-01-23", (i) => `s${i}x,${i},${i}`],
  ["numbered columns after a label", "label,1,2,3", (i) => `${i},${i},${i},${i}`],
  ["only text", "name,city", (i) => `n${i}x,Oslo`],
])("a first row with %s is a header", async (_, first, row) => {
  expect(await read(first, row)).toMatchObject({ named: true, rows: 12 });
});

test.each<[string, string, Row]>([
  ["years", "land,2019,2020,2021", (i) => `l${i}x,${i * 400},${i * 300},${i * 500}`],
  ["years, repeated", "land,2019,2020", (i) => i === 6 ? "land,2019,2020" : `l${i}x,${i},${i}`],
  ["one name and one number", "ann,3", (i) => `n${i}x,${i}`],
  ["a word among likely numbers", "none,5,2,7", (i) => `${i},${i},${i},${i}`],
])("a first row with %s may be either, so the caller is asked", async (_, first, row) => {
  await expect(read(first, row)).rejects.toMatchObject({ code: "ambiguous", line: 1 });
});
