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
