// A WebM file is sent as a live stream, with no size, duration or cues. Its header keeps room for those, and is written
// again at the end, when the cues are added behind the last cluster.
//
// Mediabunny does not do this job: it writes no chapters, and does not mark the padding of the last Opus packet.

import { Time } from '@drumhead/core';
import { joinBytes } from '../../dsp/bytes.js';
import { unsigned } from '../byte-reader.js';
import type { ByteOutput } from '../encoder.js';
import { findElement } from '../matroska/ebml.js';
import { endingBy, UNKNOWN_END } from '../tags/chapters.js';
import { languageCode, type Metadata } from '../tags/metadata.js';
import { storedName } from '../tags/names.js';
import {
  GROUP_SECONDS,
  type Muxer,
  type SoundTrack,
  totalSeconds,
  type VideoPacket,
  type VideoTrack,
} from './muxer.js';
import {
  type ElementName,
  element,
  floatElement,
  idNumber,
  idOf,
  signedElement,
  sizeOf,
  voidElement,
} from './webm-elements.js';

/** Timestamps are in milliseconds. */
const TICK_NS = 1e6;
const OPUS_PRE_ROLL_NS = 80e6;
const [VIDEO_TYPE, AUDIO_TYPE] = [1, 2];
const KEY_FRAME = 0x80;
const DURATION_BYTES = 11;

const trackEntry = (number: number, type: number, fields: readonly Uint8Array[], language = 'und') =>
  element('TrackEntry', [
    element('TrackNumber', number),
    element('TrackUID', number),
    element('TrackType', type),
    element('Language', language),
    ...fields,
  ]);

const opusFields = ({ sampleRate, channels, primingFrames, setup }: SoundTrack) => [
  element('CodecID', 'A_OPUS'),
  element('CodecPrivate', setup),
  element('CodecDelay', Math.round((1e9 * primingFrames) / sampleRate)),
  element('SeekPreRoll', OPUS_PRE_ROLL_NS),
  element('Audio', [floatElement('SamplingFrequency', sampleRate), element('Channels', channels)]),
];

const videoFields = ({ description }: VideoTrack) =>
  (['CodecID', 'CodecPrivate', 'DefaultDuration', 'Video'] as const).flatMap((name) => {
    const contents = findElement(description, idNumber(name));
    return contents ? [element(name, contents)] : [];
  });

function tagsElement(tags: Metadata['tags']): Uint8Array {
  const simpleTags = Object.entries(tags).flatMap(([name, values]) => {
    const tagName = element('TagName', storedName('matroska', name) ?? name.toUpperCase());
    return values.map((value) => element('SimpleTag', [tagName, element('TagString', value)]));
  });
  return element('Tags', element('Tag', [element('Targets', []), ...simpleTags]));
}

const END_BYTES = 10;

/** It has the same length whatever the ends are, and leaves out one that is not known yet. */
function chaptersElement(chapters: Metadata['chapters']): Uint8Array {
  const atoms = chapters.map(({ title, start, end }, index) =>
    element('ChapterAtom', [
      element('ChapterUID', index + 1),
      element('ChapterTimeStart', Number(start)),
      end < UNKNOWN_END ? element('ChapterTimeEnd', unsigned(Number(end), 8, 'be')) : voidElement(END_BYTES),
      element('ChapterDisplay', [element('ChapString', title), element('ChapLanguage', 'und')]),
    ]),
  );
  return element('Chapters', element('EditionEntry', atoms));
}

/** Its length depends only on how many elements it points to. */
const seekHead = (positions: readonly (readonly [ElementName, number])[]) =>
  element(
    'SeekHead',
    positions.map(([name, position]) =>
      element('Seek', [element('SeekID', idOf(name)), element('SeekPosition', unsigned(position, 8, 'be'))]),
    ),
  );

/** Writes Opus, and any video, as WebM. */
export class WebmMuxer implements Muxer {
  readonly #output: ByteOutput;
  readonly #sound: SoundTrack;
  readonly #video: VideoTrack | undefined;
  readonly #metadata: Metadata;
  /** The video is track 1, if there is any. */
  readonly #soundNumber: number;
  /** Where the contents of the segment begin in the file. Positions count from there. */
  readonly #origin: number;
  #position = 0;
  #cluster: { readonly time: number; readonly blocks: Uint8Array[] } | undefined;
  /** The time and the position of each cluster that a player can start from. */
  readonly #cues: (readonly [number, number])[] = [];
  #soundFrames = 0;
  #lastVideoTime = 0;

  constructor(output: ByteOutput, sound: SoundTrack, video: VideoTrack | undefined, metadata: Metadata) {
    this.#output = output;
    this.#sound = sound;
    this.#video = video;
    this.#metadata = metadata;
    this.#soundNumber = video ? 2 : 1;
    const kind = [element('DocType', 'webm'), element('DocTypeVersion', 4), element('DocTypeReadVersion', 2)];
    const unknownSize = Uint8Array.of(1, 255, 255, 255, 255, 255, 255, 255);
    const opening = joinBytes([element('EBML', kind), idOf('Segment'), unknownSize]);
    this.#origin = opening.length;
    output.append(opening);
    this.#send(this.#header(undefined));
  }

  addSound(packet: Uint8Array, frames: number): void {
    const { sampleRate, packetFrames } = this.#sound;
    const time = Math.round(this.#soundTime);
    const paddingNs = Math.round((1e9 * (packetFrames - frames)) / sampleRate);
    if (this.#clusterIsFull(time)) this.#startCluster(time, !this.#video);
    this.#addBlock(
      this.#soundNumber,
      time,
      packet,
      true,
      paddingNs ? [signedElement('DiscardPadding', paddingNs)] : [],
    );
    this.#soundFrames += frames;
  }

  addVideo({ data, alpha, key, pts }: VideoPacket): void {
    const time = Math.round((1000 * pts) / (this.#video as VideoTrack).timescale);
    if (key || this.#clusterIsFull(time)) this.#startCluster(time, key);
    const more: Uint8Array[] = [];
    if (alpha) {
      const addition = element('BlockMore', [element('BlockAddID', 1), element('BlockAdditional', alpha)]);
      more.push(element('BlockAdditions', addition));
      // In a group, this is what tells other frames from key frames.
      if (!key) more.push(signedElement('ReferenceBlock', this.#lastVideoTime - time));
    }
    this.#addBlock(1, time, data, key, more);
    this.#lastVideoTime = time;
  }

  finish(): void {
    this.#sendCluster();
    const points = this.#cues.map(([time, position]) => {
      const place = element('CueTrackPositions', [element('CueTrack', 1), element('CueClusterPosition', position)]);
      return element('CuePoint', [element('CueTime', time), place]);
    });
    const cues = element('Cues', points);
    const soundEnd = this.#soundTime - (1000 * this.#sound.primingFrames) / this.#sound.sampleRate;
    const duration = Math.max(soundEnd, 1000 * totalSeconds(this.#video?.edits ?? []));
    const size = sizeOf(this.#position + cues.length, 8);
    this.#output.rewrite(this.#origin + this.#position, cues);
    this.#output.rewrite(this.#origin - size.length, joinBytes([size, this.#header(duration)]));
  }

  /** The timestamp of the next packet of sound. Players take the priming off it. */
  get #soundTime(): number {
    return 1000 * (this.#video?.soundStartSeconds ?? 0) + (1000 * this.#soundFrames) / this.#sound.sampleRate;
  }

  /** All of the segment that comes before the clusters. It has the same length with and without a duration. */
  #header(duration: number | undefined): Uint8Array {
    const { tags, chapters: stated } = this.#metadata;
    const chapters = duration === undefined || this.#video ? stated : endingBy(stated, Time.milliseconds(duration));
    // Players look for the title in the segment's information, which has room for one.
    const { title, ...otherTags } = tags;
    const listedTags = title?.length === 1 ? otherTags : tags;
    const info = [
      element('TimestampScale', TICK_NS),
      element('MuxingApp', 'Drumhead'),
      element('WritingApp', 'Drumhead'),
      ...(title?.length === 1 ? [element('Title', title[0])] : []),
      // A duration has to be above zero.
      duration ? floatElement('Duration', duration) : voidElement(DURATION_BYTES),
    ];
    const tracks = [
      ...(this.#video ? [trackEntry(1, VIDEO_TYPE, videoFields(this.#video))] : []),
      trackEntry(this.#soundNumber, AUDIO_TYPE, opusFields(this.#sound), languageCode(tags)),
    ];
    const parts = new Map<ElementName, Uint8Array>([
      ['Info', element('Info', info)],
      ['Tracks', element('Tracks', tracks)],
    ]);
    if (chapters.length > 0) parts.set('Chapters', chaptersElement(chapters));
    if (Object.keys(listedTags).length > 0) parts.set('Tags', tagsElement(listedTags));

    const names = [...parts.keys(), 'Cues' as const];
    const seekHeadBytes = seekHead(names.map((name) => [name, 0])).length;
    const before = (count: number) => [...parts.values()].slice(0, count).reduce((sum, { length }) => sum + length, 0);
    const positions = names.map(
      (name, index) => [name, name === 'Cues' ? this.#position : seekHeadBytes + before(index)] as const,
    );
    return joinBytes([duration === undefined ? voidElement(seekHeadBytes) : seekHead(positions), ...parts.values()]);
  }

  #clusterIsFull(time: number): boolean {
    return !this.#cluster || Math.abs(time - this.#cluster.time) >= 1000 * GROUP_SECONDS;
  }

  #startCluster(time: number, isCue: boolean): void {
    this.#sendCluster();
    this.#cluster = { time, blocks: [] };
    if (isCue) this.#cues.push([time, this.#position]);
  }

  /** Only a block in a group can have `more` elements beside it. */
  #addBlock(track: number, time: number, data: Uint8Array, key: boolean, more: readonly Uint8Array[]): void {
    const cluster = this.#cluster;
    if (!cluster) return;
    const offset = time - cluster.time;
    const block = [Uint8Array.of(0x80 | track, offset >> 8, offset, key && more.length === 0 ? KEY_FRAME : 0), data];
    cluster.blocks.push(
      more.length === 0 ? element('SimpleBlock', block) : element('BlockGroup', [element('Block', block), ...more]),
    );
  }

  #sendCluster(): void {
    const cluster = this.#cluster;
    if (cluster) this.#send(element('Cluster', [element('Timestamp', cluster.time), ...cluster.blocks]));
  }

  #send(bytes: Uint8Array): void {
    this.#position += bytes.length;
    this.#output.append(bytes);
  }
}
