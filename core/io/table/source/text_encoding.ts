/** The one place where the bytes of a text file become UTF-8. */
import { host } from "../../../../ffi/host/host.ts";
import { latin1Of } from "../../../base/bytes.ts";
import { DataError, UsageError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import type { Source } from "./source.ts";

/** A small first piece, since a look at the head of a file needs no more. */
const FIRST_BYTES = 1 << 16;
const READ_BYTES = 1 << 20;

/**
 * What Western text in Windows-1252 hardly has: bytes that it leaves unused, long runs beyond
 * ASCII, as in the code pages of other scripts, and UTF-8.
 */
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;

/** A piece as UTF-8, or undefined if it is not of the encoding. An empty piece ends the file. */
type Transcoder = (piece: Uint8Array) => Uint8Array | undefined;

/**
 * The text of a file as pieces of valid UTF-8, without a byte-order mark. Unless a mark or `label`
 * says otherwise, it is UTF-16 if it has the zero bytes of that, and else UTF-8 or Windows-1252.
 * A piece is valid until the next is asked for.
 */
export async function* utf8Chunks(source: Source, label?: string): AsyncGenerator<Uint8Array> {
  const given = label === undefined ? undefined : encodingOf(label);
  const head = await source.read(0, FIRST_BYTES);
  const mark = byteOrderMark(head);
  const encoding = mark?.encoding ?? given ?? unmarkedUtf16(head);
  const transcode = transcoderOf(encoding);
  const first = mark?.length ?? 0;
  let room: ArrayBuffer | undefined;
  for (let start = first;;) {
    const bytes = start === first
      ? head.subarray(first)
      : await source.read(start, start + READ_BYTES, room ??= new ArrayBuffer(READ_BYTES));
    const piece = bytes.subarray(0, wholeCharacters(bytes));
    const text = transcode(piece);
    if (!text || (start === first && text.includes(0))) throw await encodingError(source, encoding);
    if (text.length > 0) yield text;
    if (piece.length === 0) return;
    start += piece.length;
  }
}

function encodingOf(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new UsageError(
      (option) =>
        `${
          option("encoding")
        }: expected a name such as "utf-8", "windows-1250" or "shift_jis", found ${show(label)}.`,
      { code: "bad_option" },
    );
  }
}

function byteOrderMark([a, b, c]: Uint8Array): { encoding: string; length: number } | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: "utf-8", length: 3 };
  if (a === 0xff && b === 0xfe) return { encoding: "utf-16le", length: 2 };
  return a === 0xfe && b === 0xff ? { encoding: "utf-16be", length: 2 } : undefined;
}

/** Delimiters, digits and line ends are ASCII, so each has a zero byte on the same side. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  if (!head.includes(0)) return undefined;
  const zeros = [0, 0];
  head.forEach((byte, at) => zeros[at % 2] += Number(byte === 0));
  const [few, many] = [Math.min(...zeros), Math.max(...zeros)];
  if (many < head.length / 16 || few > many / 4) return undefined;
  return many === zeros[1] ? "utf-16le" : "utf-16be";
}

/** Where to cut so that no run of bytes beyond ASCII, or at least no UTF-8 character, is split. */
function wholeCharacters(bytes: Uint8Array): number {
  const end = bytes.findLastIndex((byte) => byte < 0x80) + 1 ||
    bytes.findLastIndex((byte) => byte >= 0xc0);
  return end > 0 ? end : bytes.length;
}

function transcoderOf(encoding: string | undefined): Transcoder {
  if (encoding === undefined) return utf8OrWestern();
  if (encoding === "utf-8") return (piece) => host.isUtf8(piece) ? piece : undefined;
  const decoder = new TextDecoder(encoding, { fatal: true });
  const encoder = new TextEncoder();
  return (piece) => {
    try {
      return encoder.encode(decoder.decode(piece, { stream: piece.length > 0 }));
    } catch {
      return undefined;
    }
  };
}

/** The two agree on ASCII, so the choice can wait for the first byte beyond it. */
function utf8OrWestern(): Transcoder {
  const fromWestern = transcoderOf("windows-1252");
  let western: boolean | undefined;
  return (piece) => {
    if (host.isAscii(piece)) return piece;
    const valid = host.isUtf8(piece);
    western ??= !valid;
    if (!western) return valid ? piece : undefined;
    return NOT_WESTERN.test(latin1Of(piece)) ? undefined : fromWestern(piece);
  };
}

/** A strict decoder does not say where it failed, so a lenient one goes over the file again. */
export async function encodingError(source: Source, encoding = "utf-8"): Promise<DataError> {
  const decoder = new TextDecoder(encoding);
  let line = 1, fault: string | undefined;
  for (let start = 0; fault === undefined; start += READ_BYTES) {
    const bytes = await source.read(start, start + READ_BYTES);
    const text = decoder.decode(bytes, { stream: bytes.length > 0 });
    const at = text.search(/[\0\ufffd]/);
    line += (at < 0 ? text : text.slice(0, at)).split("\n").length - 1;
    if (at >= 0 || bytes.length === 0) fault = text[at] ?? "";
  }
  if (fault === "\0") return zeroByteError(source.path, line);
  return new DataError(
    (option) =>
      `found bytes that are not ${encoding.toUpperCase()} text. ` +
      `Save the file as UTF-8, or name its encoding, as in ${option("encoding", "windows-1252")}.`,
    { code: "bad_encoding", at: Place.line(source.path, line) },
  );
}

export function zeroByteError(path: string, line: number): DataError {
  return new DataError(
    "found a zero byte, which text does not have. Check the file, and save it as UTF-8.",
    { code: "bad_encoding", at: Place.line(path, line) },
  );
}
