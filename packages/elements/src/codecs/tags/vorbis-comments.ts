import { joinBytes } from '../../dsp/bytes.js';
import { unsigned, viewOf } from '../byte-reader.js';
import type { TagLists } from './metadata.js';
import { storedName, usualName } from './names.js';
import { decodeText, utf8 } from './text.js';

/** Reads the comments of FLAC, Vorbis and Opus as far as they are whole. Returns whether it left out a picture. */
export function readComments(bytes: Uint8Array, tags: Map<string, string>): boolean {
  const lengthAt = (at: number) => (at + 4 <= bytes.length ? viewOf(bytes).getUint32(at, true) : Infinity);
  const afterVendor = 4 + lengthAt(0);
  let picture = false;
  for (
    let [at, left] = [afterVendor + 4, lengthAt(afterVendor)];
    left > 0 && at + 4 + lengthAt(at) <= bytes.length;
    left--
  ) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(decodeText(bytes.subarray(at + 4, at + 4 + lengthAt(at)))) ?? [];
    at += 4 + lengthAt(at);
    const isPicture = /^(METADATA_BLOCK_PICTURE|COVERART)$/i.test(key);
    picture ||= isPicture;
    if (!key || isPicture) continue;
    const name = usualName('vorbis', key.toUpperCase()) ?? key.toLowerCase();
    tags.set(name, tags.has(name) ? `${tags.get(name)}; ${value}` : value);
  }
  return picture;
}

export function writeComments(tags: TagLists): Uint8Array {
  const field = (text: string) => joinBytes([unsigned(utf8(text).length, 4), utf8(text)]);
  // A name may hold printable ASCII, and no equals sign.
  const keyOf = (name: string) => storedName('vorbis', name) ?? name.toUpperCase().replace(/[^ -<>-}]/g, '_');
  const comments = Object.entries(tags).flatMap(([name, values]) =>
    values.map((value) => field(`${keyOf(name)}=${value}`)),
  );
  return joinBytes([field('Drumhead'), unsigned(comments.length, 4), ...comments]);
}
