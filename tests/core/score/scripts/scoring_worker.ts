/** Opens a forest's bytes, and scores one row alone and as a batch. */
import { layoutOf } from "../../../../core/api/forest.ts";
import { Forest } from "../../../../forest.ts";

self.onmessage = ({ data: { bytes, row } }) => {
  const forest = Forest.fromBytes(bytes);
  self.postMessage({
    inPlace: layoutOf(forest).words.buffer instanceof SharedArrayBuffer,
    value: forest.value(row),
    batch: forest.predict(new Float64Array(row))[0],
  });
};
