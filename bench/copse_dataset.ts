import { Dataset } from "@copse/boost";
import type { Part, Schema } from "./data_files.ts";

/** Lays `part` out as a user would hold it, and returns the step that makes it a Dataset. */
export function datasetMaker({ names, categories }: Schema, part: Part): () => Dataset {
  const { values, labels, sparse, queries } = part;
  const options = { columns: names, label: labels, group: queries };
  if (sparse) return () => Dataset.fromCsr({ ...sparse, values }, options);
  if (Object.keys(categories).length === 0) return () => Dataset.fromMatrix(values, options);
  const columns = Object.fromEntries(names.map((name, feature) => {
    const column = labels.map((_, row) => values[row * names.length + feature]);
    return [name, name in categories ? Array.from(column, (c) => categories[name][c]) : column];
  }));
  return () => Dataset.fromColumns({ ...columns, label: labels }, { label: "label" });
}
