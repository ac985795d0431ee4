// An ordinary MP4 file cannot be played without its index, which is known only at the end. A fragmented one can, but
// many programs handle it badly. So the file is sent in fragments, and the ordinary index is kept on the side. At the
// end, a sink that can seek is asked to put that index first, followed by the packets of the fragments.
//
// Mediabunny does not do this job: it writes no chapters, and puts the index first only if it holds the whole file in
// memory or knows the number of packets beforehand.

import { framesToTime } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import type { ByteRange } from '../../io/rebuild-file.js';
import { ascii } from '../byte-reader.js';
import type { ByteOutput } from '../encoder.js';
import { endingBy } from '../tags/chapters.js';
import type { Chapter } from '../tags/metadata.js';
import { box, fullBox, int32, lengthOf, MOST_32_BITS, mdatHeader } from './mp4-boxes.js';
import { type Sample, trackFragment } from './mp4-samples.js';
import { chapterTrack, type Mp4Track, movieBox, soundTrack, videoTrack } from './mp4-tracks.js';
import { GROUP_SECONDS, type Muxer, type SoundTrack, type VideoPacket, type VideoTrack } from './muxer.js';

const BRANDS = { m4a: 'M4A ', m4b: 'M4B ', mp4: 'mp42' };

export type Mp4Kind = keyof typeof BRANDS;

/** What goes into a file beside its packets. */
export interface Mp4Contents {
  readonly kind: Mp4Kind;
  readonly sound: SoundTrack;
  readonly video: VideoTrack | undefined;
  readonly chapters: readonly Chapter[];
  /** That of the sound, in three small letters. */
  readonly language: string;
  /** The box of metadata. */
  readonly udta: Uint8Array;
}

/** A track, with the samples that wait for the next fragment. */
class Run {
  readonly track: Mp4Track;
  samples: Sample[] = [];
  duration = 0;
  bytes = 0;

  constructor(track: Mp4Track) {
    this.track = track;
  }
}

/** Writes AAC, and any video, as MP4. */
export class Mp4Muxer implements Muxer {
  readonly #output: ByteOutput;
  readonly #contents: Mp4Contents;
  readonly #tracks: Mp4Track[];
  /** The video, if there is any, and then the sound. */
  #runs: Run[];
  /** Where the media data lies among the bytes that have been sent. */
  readonly #ranges: ByteRange[] = [];
  #sentBytes = 0;
  #dataBytes = 0;
  #fragments = 0;

  constructor(output: ByteOutput, contents: Mp4Contents) {
    const { sound, video, chapters, language } = contents;
    this.#output = output;
    this.#contents = contents;
    this.#tracks = [...(video ? [videoTrack(video)] : []), soundTrack(sound, video?.soundStartSeconds ?? 0, language)];
    this.#runs = this.#tracks.map((track) => new Run(track));
    if (chapters.length === 0) {
      this.#send(this.#header(0, true), []);
    } else {
      const { track, data } = chapterTrack(chapters);
      this.#tracks.push(track);
      this.#send(this.#header(data.length, true), [data]);
    }
  }

  addSound(data: Uint8Array, frames: number): void {
    this.#add(this.#runs.length - 1, { data, duration: frames, delay: 0, key: true });
  }

  addVideo({ data, duration, pts, dts, key }: VideoPacket): void {
    this.#add(0, { data, duration, delay: pts - dts, key });
  }

  finish(): void {
    this.#sendFragment();
    const { sound, video, chapters } = this.#contents;
    // The length of a stream is known only now. Beside video, the chapters may go on after the sound.
    if (chapters.length > 0 && !video) {
      const duration = framesToTime(this.#tracks[0].table.duration - sound.primingFrames, sound);
      this.#tracks[1] = chapterTrack(endingBy(chapters, duration)).track;
    }
    this.#output.rebuild(this.#header(this.#dataBytes, false), this.#ranges);
  }

  #add(index: number, sample: Sample): void {
    const run = this.#runs[index];
    run.samples.push(sample);
    run.duration += sample.duration;
    run.bytes += sample.data.length;
    if (run.duration >= GROUP_SECONDS * run.track.timescale) this.#sendFragment();
  }

  /** All that comes before `dataBytes` of media data. */
  #header(dataBytes: number, fragmented: boolean): Uint8Array {
    const { kind, udta } = this.#contents;
    const brands = new Set([BRANDS[kind], 'mp42', 'isom', fragmented ? 'iso6' : 'iso2']);
    const ftyp = box('ftyp', ascii(BRANDS[kind]), int32(0), ascii([...brands].join('')));
    const mdat = dataBytes > 0 ? [mdatHeader(dataBytes)] : [];
    const header = (dataStart: number, wide: boolean) => [
      ftyp,
      ...movieBox(this.#tracks, udta, { dataStart, wide, fragmented }),
      ...mdat,
    ];
    // The offsets in the header depend on its length, but its length depends only on how wide they are.
    const wide = lengthOf(header(0, false)) + dataBytes > MOST_32_BITS;
    return joinBytes(header(lengthOf(header(0, wide)), wide));
  }

  #sendFragment(): void {
    const runs = this.#runs.filter(({ samples }) => samples.length > 0);
    if (runs.length === 0) return;
    this.#runs = this.#runs.map(({ track }) => new Run(track));
    const bytesOf = (count: number) => runs.slice(0, count).reduce((sum, { bytes }) => sum + bytes, 0);
    const mfhd = fullBox('mfhd', 0, 0, int32(++this.#fragments));
    const header = (dataStart: number) => {
      const parts = runs.map(({ track, samples }, index) =>
        trackFragment(this.#tracks.indexOf(track) + 1, samples, track.table.duration, dataStart + bytesOf(index)),
      );
      return joinBytes([box('moof', mfhd, ...parts), mdatHeader(bytesOf(runs.length))]);
    };
    const index = header(header(0).length);
    for (const [count, { track, samples }] of runs.entries())
      track.table.addChunk(samples, this.#dataBytes + bytesOf(count));
    const packets = runs.flatMap(({ samples }) => samples.map(({ data }) => data));
    this.#send(index, packets);
  }

  #send(header: Uint8Array, data: readonly Uint8Array[]): void {
    const bytes = joinBytes([header, ...data]);
    this.#ranges.push({ start: this.#sentBytes + header.length, end: this.#sentBytes + bytes.length });
    this.#sentBytes += bytes.length;
    this.#dataBytes += bytes.length - header.length;
    this.#output.append(bytes);
  }
}
