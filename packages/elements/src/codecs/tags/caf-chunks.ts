// A CAF file has its tags in the `info` chunk. Its markers are in `mark` and its regions in `regn`, and both refer by
// number to the names in `strg`.

import { framesToTime } from '../../audio/raw-audio.js';
import { latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { uint } from '../mp4/boxes.js';
import type { OpenChapter } from './chapters.js';
import { MOST_CHAPTERS, MOST_VALUES, type TagEntry } from './found-metadata.js';
import { MOST_TAG_BYTES } from './metadata.js';
import { decodeText } from './text.js';

const KNOWN_CHUNKS = ['info', 'mark', 'regn', 'strg'];
/** Padding, the speakers, and levels that were worked out from the samples. */
const DISPOSABLE_CHUNKS = ['free', 'chan', 'peak', 'ovvw'];

/** Apple's keys, where they differ from the usual names. */
const NAMES = new Map([
  ['comments', 'comment'],
  ['encoding application', 'encoder'],
  ['key signature', 'key'],
  ['recorded date', 'date'],
  ['source encoder', 'encoder'],
  ['tempo', 'bpm'],
  ['track number', 'track'],
]);
/** These describe the audio as it is coded in this file. */
const OF_ENCODING = ['approximate duration in seconds', 'channel layout', 'nominal bit rate', 'source bit depth'];

const Marker = { frame: 4, name: 12, bytes: 28 } as const;
/** The types of marker that begin a part of the sound: a plain one, and the start of a track or of a region. */
const STARTS = ['\0\0\0\0', 'tbeg', 'rbeg'];
const ENDS = ['tend', 'rend'];
const STRING_ROW_BYTES = 12;
const MOST_NAME_BYTES = 4096;

/** Keys and values take turns after their count, and each ends with a NUL. */
function tagsIn(info: Uint8Array): TagEntry[] {
  const texts: string[] = [];
  for (let at = 4; at < info.length && texts.length < 2 * Math.min(uint(info, 0), MOST_VALUES + 1); ) {
    texts.push(decodeText(info.subarray(at)));
    at = info.indexOf(0, at) + 1 || info.length;
  }
  const tags = texts.flatMap((key, index): TagEntry[] =>
    index % 2 === 0 && key && !OF_ENCODING.includes(key) ? [[NAMES.get(key) ?? key, texts[index + 1] ?? '']] : [],
  );
  const hasDate = tags.some(([name]) => name === 'date');
  return tags.map(([name, value]) => [name === 'year' && !hasDate ? 'date' : name, value]);
}

/** A table of numbers and offsets comes before the strings. */
function namesIn(strg: Uint8Array | undefined): (number: number) => string {
  const count = Math.min(uint(strg, 0), Math.floor((strg?.length ?? 0) / STRING_ROW_BYTES));
  const starts = new Map<number, number>();
  const end = 4 + count * STRING_ROW_BYTES;
  for (let at = 4; at < end; at += STRING_ROW_BYTES) starts.set(uint(strg, at), end + uint(strg, at + 4, 8));
  return (number) => {
    const start = starts.get(number);
    return strg && start ? decodeText(strg.subarray(start, start + MOST_NAME_BYTES)) : '';
  };
}

/** The markers that follow their count, which lies at `at`. */
function markersAt(chunk: Uint8Array, at: number) {
  const count = Math.min(uint(chunk, at), Math.floor((chunk.length - at - 4) / Marker.bytes), MOST_CHAPTERS + 1);
  return Array.from({ length: count }, (_, index) => {
    const marker = chunk.subarray(at + 4 + index * Marker.bytes);
    const frame = Math.round(viewOf(marker).getFloat64(Marker.frame));
    return { type: latin1(marker, 0, 4), frame, name: uint(marker, Marker.name) };
  }).filter(({ frame }) => frame >= 0 && Number.isSafeInteger(frame));
}

/** The markers of each region. They follow its number and its flags. */
function* regionsIn(regn: Uint8Array | undefined) {
  const count = Math.min(uint(regn, 4), MOST_CHAPTERS + 1);
  for (let [at, index] = [8, 0]; regn && index < count && at + 12 <= regn.length; index++) {
    yield markersAt(regn, at + 8);
    at += 12 + uint(regn, at + 8) * Marker.bytes;
  }
}

/** Collects the metadata of a CAF file, whose chunks may come in any order. */
export class CafMetadata {
  readonly #file: Decoding;
  readonly #chunks = new Map<string, Uint8Array>();

  constructor(file: Decoding) {
    this.#file = file;
  }

  /** Consumes the content of any chunk but those of the sound. */
  async read(type: string, size: number): Promise<void> {
    const file = this.#file;
    const isKnown = KNOWN_CHUNKS.includes(type);
    if (isKnown && file.keepsMetadata && size <= MOST_TAG_BYTES) {
      this.#chunks.set(type, new Uint8Array(await file.reader.read(size)));
      return;
    }
    if (isKnown) file.dropsLargeTag();
    else if (!DISPOSABLE_CHUNKS.includes(type)) file.metadata.drop(`the CAF chunk ${type.trim()}`);
    await file.reader.skip(size);
  }

  /** Gives the file what has been read so far. Regions and markers become chapters. */
  handOver(format: { readonly sampleRate: number }): void {
    const { metadata } = this.#file;
    const [info, mark, regn, strg] = KNOWN_CHUNKS.map((type) => this.#chunks.get(type));
    if (info) metadata.addTags(tagsIn(info));
    const nameOf = namesIn(strg);
    const groups = [...regionsIn(regn), ...(mark ? markersAt(mark, 4).map((marker) => [marker]) : [])];
    const chapters = groups.flatMap((markers): OpenChapter[] => {
      const [start, end] = [STARTS, ENDS].map((types) => markers.find(({ type }) => types.includes(type)));
      if (markers.some(({ type }) => !STARTS.includes(type) && !ENDS.includes(type)))
        metadata.drop("CAF's other markers, such as those of loops");
      if (!start || !(format.sampleRate >= 1)) return [];
      const timeOf = ({ frame }: { frame: number }) => framesToTime(frame, format);
      return [{ title: nameOf(start.name), start: timeOf(start), end: end && timeOf(end) }];
    });
    metadata.offerChapters(chapters);
  }
}
