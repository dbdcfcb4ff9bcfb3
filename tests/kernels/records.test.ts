import { test } from "vitest";
import * as twins from "./twins/records.ts";
import { forSizes } from "../support/property.ts";
import { floats, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyBlock, anyPairs, anyValue } from "./inputs.ts";

const anyRecords = (random, rows: number, nodes: number) =>
  twins.recordsOf(times(rows, () => random.integer(0, nodes - 1)), anyPairs(random, rows));

test("startRecords puts every row in the root, with its pair", () => {
  forSizes({ large: [66_001] }, (rows, random) => {
    const given = { pairs: anyPairs(random, rows), records: new Uint32Array(3 * rows).fill(7) };
    expectTwin("startRecords", twins.startRecords, given);
  });
});

test.each(["row-major", "column-major", "sparse"])(
  "routeRecords moves the rows of split nodes to their children, and no others (%s)",
  (layout) => {
    forSizes({ large: [20_001], runs: 30 }, (rows, random) => {
      const columns = rows > 1000 ? 2 : random.integer(1, 6);
      const [firstNode, count] = [random.integer(0, 3), random.integer(1, 6)];
      const thresholds = new Uint32Array(floats(count, () => anyValue(random) || 0).buffer);
      const splits = times(count, (i) => [
        random.chance(0.2) ? 0 : firstNode + count + 2 * i,
        random.integer(0, columns - 1),
        random.integer(0, 1),
        thresholds[i],
      ]);
      expectTwin("routeRecords", twins.routeRecords, {
        block: anyBlock(random, rows, columns, layout),
        records: anyRecords(random, rows, firstNode + count + 1),
        firstNode,
        splits: splits.flat(),
      });
    });
  },
);

test("addNodeValues adds the value of each row's node to one output", () => {
  forSizes({ large: [66_001] }, (rows, random) => {
    const [nodes, outputs] = [random.integer(1, 30), random.integer(1, 3)];
    expectTwin("addNodeValues", twins.addNodeValues, {
      records: anyRecords(random, rows, nodes),
      values: floats(nodes, () => random.real(-1, 1)),
      margins: floats(rows * outputs, () => random.real(-1, 1)),
      outputs,
      output: random.integer(0, outputs - 1),
    });
  });
});
