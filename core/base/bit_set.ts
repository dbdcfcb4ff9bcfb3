/** Sets of small whole numbers, as the kernels read them: bit `n % 32` of word `n / 32`. */

export function wordsFor(bits: number): number {
  return Math.ceil(bits / 32);
}

export function insert(words: Uint32Array, member: number): void {
  words[member >>> 5] |= 1 << (member & 31);
}

export function members(words: Uint32Array): number[] {
  const found: number[] = [];
  words.forEach((word, i) => {
    for (let rest = word; rest !== 0; rest &= rest - 1) {
      found.push(i * 32 + 31 - Math.clz32(rest & -rest));
    }
  });
  return found;
}
