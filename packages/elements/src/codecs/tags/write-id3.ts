import { Time } from '@drumhead/core';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii, unsigned } from '../byte-reader.js';
import { endingBy } from './chapters.js';
import { hasLanguage } from './id3.js';
import { type Chapter, FRONT_COVER, joinValues, type Metadata, MOST_TAG_BYTES, type Picture } from './metadata.js';
import { ID3_LINK_FRAMES, ID3_TEXT_FRAMES, storedName } from './names.js';
import { utf8 } from './text.js';

/** The byte before a frame's text that says it is in UTF-8. */
const UTF8 = '\x03';
/** As a time or an offset, this says that there is none. */
const UNSET = 0xffff_ffff;
/** A table of contents counts its entries in one byte. */
const MOST_ENTRIES = 255;
const TableFlag = { ordered: 1, top: 2 } as const;

const sizeOf = ({ length }: Uint8Array) => Uint8Array.of(21, 14, 7, 0).map((shift) => (length >> shift) & 127);

function frame(id: string, ...parts: Uint8Array[]): Uint8Array {
  const content = joinBytes(parts);
  return joinBytes([ascii(id), sizeOf(content), new Uint8Array(2), content]);
}

function tagFrame(name: string, values: readonly string[]): Uint8Array {
  const own = name.toUpperCase();
  if (ID3_LINK_FRAMES.includes(own)) return joinBytes(values.map((link) => frame(own, utf8(link))));
  if (own === 'WXXX') return frame(own, utf8(`${UTF8}\0${joinValues(values)}`));
  const id = storedName('id3', name) ?? (ID3_TEXT_FRAMES.includes(own) ? own : 'TXXX');
  const prefix = hasLanguage(id) ? 'und\0' : id === 'TXXX' ? `${name.replaceAll('\0', '')}\0` : '';
  return frame(id, utf8(`${UTF8}${prefix}${values.join('\0')}`));
}

function pictureFrame({ mimeType, type = FRONT_COVER, description = '', bytes }: Picture): Uint8Array {
  const texts = [utf8(`${UTF8}${mimeType}\0`), Uint8Array.of(type), utf8(`${description.replaceAll('\0', '')}\0`)];
  return frame('APIC', ...texts, bytes);
}

/** The table of contents that lists `ids`, through further tables if they are too many for one. */
function tableFrames(ids: readonly string[], name = 'toc', flags = TableFlag.top | TableFlag.ordered): Uint8Array[] {
  if (ids.length <= MOST_ENTRIES) {
    const entries = ids.map((id) => ascii(`${id}\0`));
    return [frame('CTOC', ascii(`${name}\0`), Uint8Array.of(flags, ids.length), ...entries)];
  }
  const step = Math.max(MOST_ENTRIES, Math.ceil(ids.length / MOST_ENTRIES));
  const parts = Array.from({ length: Math.ceil(ids.length / step) }, (_, index) => `${name}.${index}`);
  return [
    ...tableFrames(parts, name, flags),
    ...parts.flatMap((part, index) =>
      tableFrames(ids.slice(index * step, (index + 1) * step), part, TableFlag.ordered),
    ),
  ];
}

function chapterFrames(chapters: readonly Chapter[]): Uint8Array[] {
  const ids = chapters.map((_, index) => `ch${index}`);
  const frames = chapters.map(({ title, start, end }, index) => {
    const times = [start, end].map((time) => Math.min(Time.asMilliseconds(time, 'round'), UNSET));
    const fields = [...times, UNSET, UNSET].map((value) => unsigned(value, 4, 'be'));
    return frame('CHAP', ascii(`${ids[index]}\0`), ...fields, ...(title ? [tagFrame('title', [title])] : []));
  });
  return chapters.length > 0 ? [...tableFrames(ids), ...frames] : [];
}

/** An ID3v2.4 tag that Drumhead can read back, or nothing if there is no metadata. The rest is named in `dropped`. */
export function writeId3({ tags, pictures, chapters }: Metadata, dropped: Set<string>, otherBytes = 0): Uint8Array {
  const frames: Uint8Array[] = [];
  // In a WAV file the limit is for all the chunks together, so some room is left beside the `otherBytes`.
  let room = MOST_TAG_BYTES - 2 ** 16 - otherBytes;
  const add = (bytes: Uint8Array, what: string) => {
    if (bytes.length > room) return dropped.add(`${what} (too large)`);
    room -= bytes.length;
    return frames.push(bytes);
  };
  for (const [name, values] of Object.entries(tags)) add(tagFrame(name, values), `the tag ${name}`);
  add(joinBytes(chapterFrames(chapters)), 'the chapters');
  for (const picture of pictures) add(pictureFrame(picture), 'cover art');
  const body = joinBytes(frames);
  return body.length > 0 ? joinBytes([ascii('ID3\x04\0\0'), sizeOf(body), body]) : body;
}

/** The tag again, at the same length, if the sound has turned out to end before the chapters do. */
export function correctedId3(metadata: Metadata, duration: Time): Uint8Array | undefined {
  const chapters = endingBy(metadata.chapters, duration);
  const differs = chapters.some(({ end }, index) => end !== metadata.chapters[index].end);
  return differs ? writeId3({ ...metadata, chapters }, new Set()) : undefined;
}
