/** Where in a model a problem lies. A `source` is the path of its file, or one of `IN_MEMORY`. */
import { Place } from "../../base/place.ts";

/** What messages call a model that has come from no file. */
export const IN_MEMORY = { model: "The model", dump: "The dump", forest: "The forest" } as const;

export function fileOf(source: string): string | undefined {
  return Object.values<string>(IN_MEMORY).includes(source) ? undefined : source;
}

/** The whole model, or a `part` of it such as "tree 3". */
export function placeIn(source: string, part?: string): Place {
  return new Place(part === undefined ? source : `${source}, ${part}`, { file: fileOf(source) });
}

export function lineIn(source: string, line: number): Place {
  return new Place(`${source}, line ${line}`, { file: fileOf(source), line });
}
