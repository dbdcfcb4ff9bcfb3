/** One array of words: `first`, the length of each section, and the sections; see zig/model/sections.zig. */
export function joinSections(first: number, sections: readonly ArrayLike<number>[]): Uint32Array {
  const words = new Uint32Array(sections.reduce((sum, { length }) => sum + 1 + length, 1));
  words.set([first, ...sections.map(({ length }) => length)]);
  let at = 1 + sections.length;
  for (const section of sections) {
    words.set(section, at);
    at += section.length;
  }
  return words;
}
