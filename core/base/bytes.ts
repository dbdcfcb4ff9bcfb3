/** A view of anything that holds bytes, or undefined for any other value. */
export function bytesOf(source: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  const buffer = source instanceof ArrayBuffer || source instanceof SharedArrayBuffer;
  return buffer ? new Uint8Array(source) : undefined;
}

/** Whether `bytes` begin with the characters of `text`, each taken as a byte. */
export function startsWith(bytes: Uint8Array, text: string): boolean {
  return [...text].every((character, i) => bytes[i] === character.charCodeAt(0));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) bytes.set(part, (end += part.length) - part.length);
  return bytes;
}

/** A character for each byte. The decoder that is called "latin1" is that of Windows-1252. */
export function latin1Of(bytes: Uint8Array): string {
  const step = 4096;
  let text = "";
  for (let at = 0; at < bytes.length; at += step) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + step));
  }
  return text;
}

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
