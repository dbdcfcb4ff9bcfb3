import { expect, test } from "vitest";
import { Dataset } from "../../../../mod.ts";
import { times } from "../../../support/random.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { onRanks } from "../../../support/world.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

const read = async (content: string, text = {}) =>
  cells(await readTable(scratchFile("t.txt", content), {}, text));

test.each(Object.entries({
  "single spaces": 'a b c\n1 2.5 "x y"\n30 4 z\n',
  "aligned columns": '  a    b  c\r\n  1  2.5  "x y"  \r\n\r\n 30    4  z\r\n',
  "spaces and tabs": 'a   b\tc\n1   2.5\t"x y"\n30 \t 4\t"z"',
  "a tab too many": 'a\tb\tc\n1\t\t2.5\t"x y"\n30\t4\tz\n',
  "bare row names": 'a b c\n1 1 2.5 "x y"\n2 30 4 z\n',
  "a title": 'Readings\n\na b c\n1 2.5 "x y"\n30 4 z\n',
  "NumPy's header": '# made today by hand\n# a b c\n1 2.5 "x y"\n30 4 z\n',
}))("a table with %s is read, unasked or with a space as the delimiter", async (_, content) => {
  const table = { a: [1, 30], b: [2.5, 4], c: ["x y", "z"] };
  expect(await read(content)).toEqual(table);
  expect(await read(content, { delimiter: " " })).toEqual(table);
});

test("a tab before the last of many aligned columns is not the only delimiter", async () => {
  expect(await read('18.0   8   307.\t"a b"\n15.0   6   350.\t"c"\n9.0    4   98.\t"a b"\n'))
    .toEqual({ 0: [18, 15, 9], 1: [8, 6, 4], 2: [307, 350, 98], 3: ["a b", "c", "a b"] });
});

test("where no cell is padded, two spaces hold an empty cell, however late", async () => {
  expect(await read("a b c\n1  3\n4 5 \n")).toEqual({ a: [1, 4], b: [null, 5], c: [3, null] });
  const { b, c } = await read(`a b c\n${"1 2 3\n".repeat(20_000)}1  4\n1   5 6\n`);
  expect([b.slice(-2), c.slice(-2)]).toEqual([[null, 5], [4, 6]]);
});

test.each([
  ["text", "it was good", "not my thing", "see it twice"],
  ["full name", "Ann Lee", "Bo Chan", "Cy Dow"],
  ["home address", "12 Main St", "7 Mill Rd", "31 High St"],
  ["room", "Room 12", "Room 13", "Room 14"],
  ["Hall 11", "Room 12", "Room 13", "Room 14"],
  ["date time", "2024-01-31 09:30", "2024-02-01 10:00", "2024-02-02 11:00"],
  ["stamp", "2024-01-31 09:30", "2024-02-01 10:00", "2024-02-02 11:00"],
  ["day of sale", "31 Jan 2024", "1 Feb 2024", "2 Feb 2024"],
  ["trip length", "5.0 min", "7.5 min", "12 min"],
  ["net sales", "1 234", "2 345", "13 456"],
])("one column named %s stays one column", async (...lines) => {
  expect(Object.keys(await read(lines.join("\n")))).toEqual([lines[0]]);
});

test("spaces inside the cells of other tables divide nothing", async () => {
  expect(await read("a b\tc d\n1 x\t2 y\n3 z\t4 w\n"))
    .toEqual({ "a b": ["1 x", "3 z"], "c d": ["2 y", "4 w"] });
  expect(await read("a, b, c\n1, 2, 3\n4, 5, 6\n")).toEqual({ a: [1, 4], b: [2, 5], c: [3, 6] });
});

// As R 4 writes one data frame.
test.each(Object.entries({
  "write.table": '"n" "s"\n"r 1" 1.5 "say \\"hi\\", now"\n"r2" NA "a b"\n"r3" 3 "C:\\x"\n',
  'sep = ","': '"n","s"\n"r 1",1.5,"say \\"hi\\", now"\n"r2",NA,"a b"\n"r3",3,"C:\\x"\n',
  "quote = FALSE": 'n\ts\nr 1\t1.5\tsay "hi", now\nr2\tNA\ta b\nr3\t3\tC:\\x\n',
  "write.csv": '"","n","s"\n"r 1",1.5,"say ""hi"", now"\n"r2",NA,"a b"\n"r3",3,"C:\\x"\n',
  "row.names = FALSE": '"n" "s"\n1.5 "say \\"hi\\", now"\nNA "a b"\n3 "C:\\x"\n',
}))("R's %s gives the columns without the row names", async (_, content) => {
  expect(await read(content)).toEqual({ n: [1.5, null, 3], s: ['say "hi", now', "a b", "C:\\x"] });
});

test("a backslash that ends a cell of CSV is no escape", async () => {
  expect(await read('a,b\n"C:\\","x"\n"{""k"":""\\""v""}",y\n'))
    .toEqual({ a: ["C:\\", '{"k":"\\"v"}'], b: ["x", "y"] });
});

test.each([
  ["a decimal comma", "id,price\n1,2,50\n2,3,75\n", 2],
  ["a name with a space", `a b c body mass\n${"1 2 3 4\n".repeat(3)}`, 2],
  ["a short row", 'a b c\n1 2 "x\ny"\n\n3 4 z\n5 6\n7 8 w\n', 6],
])("%s is an error on its line, and shifts no column", async (_, content, line) => {
  await expect(read(content)).rejects.toMatchObject({ line });
});

test("workers share an R table whose quotes hide line ends", async () => {
  const labels = times(20_000, (i) => i);
  const rows = labels.map((i) => `"${i + 1}"  ${i}\t"a \\"\n${i % 7} \\" b" ${i % 3}\n`);
  const path = scratchFile("t.txt", `"y" "note" "x"\n${rows.join("")}`);
  const shards = await onRanks(3, async (communicator) => {
    const data = await Dataset.fromFile(path, { label: "y", communicator, onWarning() {} });
    return [...data.labels];
  });
  expect(shards.flat()).toEqual(labels);
  expect(Math.min(...shards.map(({ length }) => length))).toBeGreaterThan(5000);
});
