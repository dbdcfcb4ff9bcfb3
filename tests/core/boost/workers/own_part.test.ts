import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { DataError, Dataset, train } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { digestOf } from "../../../support/models.ts";
import { times } from "../../../support/random.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";
import { onRanks } from "../../../support/world.ts";

const ROWS = 9000;
const rows = times(ROWS, (i) => ({
  x: i * 0.37 % 11,
  note: i % 3 ? `a "long"\nnote, number ${i % 5}` : "plain",
  query: Math.floor(i / 70),
  y: i * 7 % 4,
}));
const line = ({ x, note, query, y }) => `${x},"${note.replaceAll('"', '""')}",${query},${y}\r\n`;
const csv = (some) => `x,note,query,y\r\n${some.map(line).join("")}`;

const FILES = {
  "CSV with quoted line breaks": () => scratchFile("a.csv", csv(rows)),
  "JSON Lines": () => scratchFile("a.jsonl", rows.map((row) => JSON.stringify(row)).join("\n")),
  "LIBSVM": () =>
    scratchFile(
      "a.txt",
      rows.map(({ x, query, y }, i) => `${y} qid:${query} ${i % 5}:${x} ${5 + (i >> 10)}:1\n`).join(
        "",
      ),
    ),
  "Parquet": () => {
    const columnData = Object.keys(rows[0]).map((name) => ({
      name,
      data: rows.map((row) => row[name]),
      type: name === "note" ? "STRING" : "DOUBLE",
    }));
    return scratchFile(
      "a.parquet",
      new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 1000 })),
    );
  },
  "gzipped files": () => {
    const folder = scratchFolder();
    for (let i = 0; i < 9; i++) {
      writeFileSync(
        join(folder, `${i}.csv.gz`),
        gzipSync(csv(rows.slice(1000 * i, 1000 * (i + 1)))),
      );
    }
    return join(folder, "*.gz");
  },
};

async function readAndTrain(path, options, communicator?) {
  const data = await Dataset.fromFile(path, { ...options, communicator });
  const params = { objective: "rank:ndcg", subsample: 0.8 };
  const { booster } = await train(data, params, {
    rounds: 2,
    threads: 1,
    communicator,
    onWarning: () => {},
  });
  return { labels: [...data.labels], model: digestOf(booster) };
}

describe("workers share a table, each row once, with whole groups", () => {
  test.each(Object.keys(FILES))("%s", async (name) => {
    const path = FILES[name]();
    const options = name === "LIBSVM" ? {} : { label: "y", group: "query" };
    const shards = await onRanks(3, (world) => readAndTrain(path, options, world));
    expect(shards.flatMap(({ labels }) => labels)).toEqual(rows.map(({ y }) => y));
    for (const { labels } of shards) {
      expect(Math.abs(labels.length - ROWS / 3)).toBeLessThan(ROWS / 8);
    }
    const { model } = await readAndTrain(path, options);
    expect(shards.map((shard) => shard.model)).toEqual([model, model, model]);
  });

  test("a small file goes to one worker", async () => {
    const path = scratchFile("a.csv", csv(rows.slice(0, 100)));
    const options = { label: "y", group: "query" };
    const shards = await onRanks(4, (world) => readAndTrain(path, options, world));
    const { model } = await readAndTrain(path, options);
    expect(shards.map((shard) => [shard.labels.length, shard.model])).toEqual(
      [100, 0, 0, 0].map((count) => [count, model]),
    );
  });
});

test("an error in a late part names the line of the whole file", async () => {
  const path = scratchFile(
    "a.csv",
    `x,y\n${times(40_000, (i) => `${i === 39_000 ? "oops" : i},1\n`).join("")}`,
  );
  const read = (communicator) => Dataset.fromFile(path, { label: "y", communicator });
  await expectFailure(() => onRanks(2, read), DataError, 'line 39002, column "x"');
});
