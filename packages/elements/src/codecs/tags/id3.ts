import { joinBytes } from '../../dsp/bytes.js';
import { ascii, latin1 } from '../byte-reader.js';
import { type Decoding, MOST_TAG_BYTES } from '../decoding.js';
import type { TagLists } from './metadata.js';
import { storedName, usualName, withoutAlias } from './names.js';
import { decodeText, utf8 } from './text.js';

/** These frames have a language and a description before their text. */
const hasLanguage = (id: string) => id === 'COMM' || id === 'USLT';

const numberIn = (bytes: Uint8Array, base: number) => bytes.reduce((sum, byte) => sum * base + byte, 0);

/** The whole length of the ID3v2 tag that these ten bytes begin, if they do. */
export function id3Length(header: Uint8Array): number | undefined {
  const size = header.subarray(6, 10);
  if (latin1(header, 0, 3) !== 'ID3' || size.length < 4 || header[3] > 4 || size.some((byte) => byte > 127))
    return undefined;
  return 10 + numberIn(size, 128) + (header[5] & 0x10 ? 10 : 0);
}

/** Passes over any ID3v2 tags that come next, reading them only for a probe. */
export async function skipId3(file: Decoding): Promise<void> {
  const { reader } = file;
  for (let length = id3Length(await reader.peek(10)); length; length = id3Length(await reader.peek(10))) {
    if (length > MOST_TAG_BYTES) file.dropsLargeTag();
    if (!file.keepsMetadata || length > MOST_TAG_BYTES) await reader.skip(length);
    else if (readId3(await reader.read(length), file.tags)) file.dropsPicture();
  }
}

/** Undoes the zero that is put after each 0xff, to keep a tag from looking like audio. */
const resynchronised = (bytes: Uint8Array) => bytes.filter((byte, index) => byte !== 0 || bytes[index - 1] !== 0xff);

function stringsIn(encoding: number, bytes: Uint8Array): string[] {
  const bigEndian = encoding === 2 || (bytes[0] === 0xfe && bytes[1] === 0xff);
  const label = encoding === 0 ? 'latin1' : encoding === 3 ? 'utf-8' : bigEndian ? 'utf-16be' : 'utf-16le';
  return new TextDecoder(label).decode(bytes).replaceAll('\ufeff', '').split('\0');
}

/** Returns whether it left out a picture. */
export function readId3(tag: Uint8Array, tags: Map<string, string>): boolean {
  const [version, flags] = [tag[3], tag[5]];
  const body = flags & 0x80 && version < 4 ? resynchronised(tag.subarray(10)) : tag.subarray(10);
  const [idBytes, headerBytes, base] = [version === 2 ? 3 : 4, version === 2 ? 6 : 10, version === 4 ? 128 : 256];
  let at = flags & 0x40 ? numberIn(body.subarray(0, 4), base) + (version === 3 ? 4 : 0) : 0;
  let picture = false;
  while (at + headerBytes < body.length && body[at] !== 0) {
    const id = withoutAlias('id3', latin1(body, at, idBytes));
    const size = numberIn(body.subarray(at + idBytes, at + 2 * idBytes), base);
    // A frame with format flags is compressed, encrypted or the like.
    const plain = version === 2 || body[at + 9] === 0;
    const content = body.subarray(at + headerBytes, at + headerBytes + size);
    at += headerBytes + size;
    picture ||= id === 'APIC';
    if (!plain || !/^(T[A-Z\d]{2,3}|COMM|USLT)$/.test(id)) continue;
    const strings = stringsIn(content[0], content.subarray(hasLanguage(id) ? 4 : 1));
    const description = hasLanguage(id) || id === 'TXXX' ? strings.shift() : undefined;
    const text = strings.filter(Boolean).join('; ');
    if (text) tags.set((id !== 'USLT' && description) || (usualName('id3', id) ?? id), text);
  }
  return picture;
}

/** The fixed fields of the 128 bytes that end many MP3 files. They give way to those of a later version. */
export function readId3v1(tag: Uint8Array, tags: Map<string, string>): void {
  const fields = { title: [3, 33], artist: [33, 63], album: [63, 93], date: [93, 97], comment: [97, 127] };
  for (const [name, [start, end]] of Object.entries(fields)) {
    const text = decodeText(tag.subarray(start, end)).trim();
    if (text && !tags.has(name)) tags.set(name, text);
  }
}

/** An ID3v2.4 tag, or nothing if there are no tags. */
export function writeId3(tags: TagLists): Uint8Array {
  const size = ({ length }: Uint8Array) => Uint8Array.of(21, 14, 7, 0).map((shift) => (length >> shift) & 127);
  const frames = Object.entries(tags).flatMap(([name, values]) => {
    const id = storedName('id3', name) ?? (/^T[A-Z\d]{3}$/.test(name) ? name : 'TXXX');
    const prefix = hasLanguage(id) ? 'und\0' : id === 'TXXX' ? `${name.replaceAll('\0', '')}\0` : '';
    const content = utf8(`\x03${prefix}${values.join('\0')}`);
    return [ascii(id), size(content), new Uint8Array(2), content];
  });
  const body = joinBytes(frames);
  return body.length > 0 ? joinBytes([ascii('ID3\x04\0\0'), size(body), body]) : body;
}
