import { Time } from '@drumhead/core';
import { framesToTime } from '../../audio/raw-audio.js';
import { latin1, viewOf } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import {
  OPUS_RATE,
  type OpusLayout,
  OpusPacketDecoder,
  PRE_ROLL_FRAMES,
  packetFrames,
} from '../opus/packet-decoder.js';
import { interleave } from '../planes.js';
import { readComments } from '../tags/vorbis-comments.js';
import { GranuleGaps } from './granule-gaps.js';
import { inWavOrder, type LogicalStream, type PageAudio } from './logical-stream.js';
import type { Page } from './pages.js';

/** A longer pause than an hour is more likely a wrong position, which could ask for years of silence. */
const MOST_GAP_FRAMES = 3600 * OPUS_RATE;
const SILENCE_FRAMES = 4800;

type Progress = [decoded: number, granule: number, filled: number, expected: number | undefined];

const framesOf = (packets: readonly Uint8Array[]) => packets.reduce((sum, packet) => sum + packetFrames(packet), 0);
const prettyFrames = (frames: number) => Time.pretty(framesToTime(frames, { sampleRate: OPUS_RATE }));

function readLayout(file: Decoding, head: Uint8Array): OpusLayout {
  const [channels, family] = [head[9], head[18]];
  if (head.length < (family ? 21 + channels : 19)) throw file.damaged('has an Opus header that is cut short');
  if (head[8] > 15 || ![0, 1, 255].includes(family))
    throw file.unsupported(`Opus of version ${head[8]} with channel mapping ${family}`);
  const [streamCount, coupledStreamCount] = family ? [head[19], head[20]] : [1, channels - 1];
  const mapping = family ? [...head.subarray(21, 21 + channels)] : [0, 1].slice(0, channels);
  const decoded = streamCount + coupledStreamCount;
  const sound = mapping.length === channels && streamCount >= Math.max(coupledStreamCount, 1) && decoded <= 255;
  if (!sound || mapping.some((index) => index >= decoded && index !== 255))
    throw file.damaged('has an Opus header whose channels do not add up');
  return {
    channels,
    streamCount,
    coupledStreamCount,
    channelMappingTable: family === 1 ? [...inWavOrder(mapping)] : mapping,
  };
}

export class OpusStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #layout: OpusLayout;
  readonly #preSkip: number;
  readonly #gain: number;
  #decoder: OpusPacketDecoder | undefined;
  /** How many frames have been decoded, and the granule position of the last page. */
  #decoded = 0;
  #granule = 0;
  readonly #gaps = new GranuleGaps();
  /** How many frames of silence stand for pauses. */
  #filled = 0;
  /** The latest pages that were only counted, with their ends. The decoder settles on them before it is heard. */
  readonly #preRoll: { packets: readonly Uint8Array[]; readonly end: number }[] = [];

  constructor(file: Decoding, head: Uint8Array) {
    this.#file = file;
    this.#layout = readLayout(file, head);
    this.#preSkip = viewOf(head).getUint16(10, true);
    this.#gain = 10 ** (viewOf(head).getInt16(16, true) / 256 / 20);
  }

  push(page: Page, packets: Uint8Array[], unwanted: number, afterLoss: boolean): PageAudio {
    const file = this.#file;
    const { channels } = this.#layout;
    if (page.first) return [file.describe('ogg', 'opus', { sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels })];
    if (this.#decoded === 0 && packets.length > 0 && latin1(packets[0], 0, 8) === 'OpusTags') {
      const [comments] = packets.splice(0, 1);
      if (file.keepsMetadata) readComments(comments.subarray(8), file.metadata);
    }
    const pageFrames = framesOf(packets);
    const gap = packets.length > 0 ? this.#gaps.before(page.granule, pageFrames) : 0;
    // Lost pages have had their own warning.
    const silent = gap > 0 && (file.keepGaps || !afterLoss) && this.#keepsPause(gap) ? gap : 0;
    const start = this.#decoded;
    this.#decoded += pageFrames;
    this.#filled += silent;
    // The last page may hold more than the stream, and its position says how much of it counts.
    const stated = page.last && page.granule >= this.#granule ? page.granule - this.#granule : Infinity;
    if (page.granule >= 0) this.#granule = page.granule;
    const [first, last] = [Math.max(this.#preSkip - start, 0), Math.min(stated, pageFrames)];
    const played = silent + Math.max(last - first, 0);
    if (unwanted === 0 || played > unwanted) return this.#play(silent, packets, first, last);
    if (pageFrames > 0) this.#preRoll.push({ packets, end: this.#decoded });
    while (this.#preRoll[0]?.end <= this.#decoded - PRE_ROLL_FRAMES) this.#preRoll.shift();
    return played;
  }

  copyKept(): void {
    for (const page of this.#preRoll) page.packets = page.packets.map((packet) => new Uint8Array(packet));
  }

  get progress(): Progress {
    return [this.#decoded, this.#granule, this.#filled, this.#gaps.position];
  }

  set progress(progress: Progress) {
    [this.#decoded, this.#granule, this.#filled, this.#gaps.position] = progress;
    this.#preRoll.length = 0;
  }

  /** A pause, and then the frames of the packets from `first` to `last`. */
  async *#play(silent: number, packets: readonly Uint8Array[], first: number, last: number): Decoded {
    const counted = Math.min(silent, this.#file.unwanted);
    if (counted > 0) yield counted;
    for (let left = silent - counted; left > 0; left -= SILENCE_FRAMES)
      yield new Uint8Array(Math.min(left, SILENCE_FRAMES) * this.#layout.channels * Float32Array.BYTES_PER_ELEMENT);
    const earlier = this.#preRoll.splice(0).flatMap((page) => page.packets);
    const preRollStart = first + this.#file.unwanted - PRE_ROLL_FRAMES;
    let at = -framesOf(earlier);
    for (const packet of [...earlier, ...packets]) {
      const frames = packetFrames(packet);
      const [from, to] = [Math.max(first - at, 0), Math.min(last - at, frames)];
      at += frames;
      const planes = this.#decoder || at >= preRollStart ? await this.#decode(packet) : undefined;
      if (from < to) yield planes ? interleave(planes, from, to) : to - from;
    }
  }

  /** Whether a pause is to become silence. If not, it is reported. */
  #keepsPause(frames: number): boolean {
    const file = this.#file;
    if (file.keepGaps && frames <= MOST_GAP_FRAMES) return true;
    const at = Math.max(this.#decoded - this.#preSkip, 0) + this.#filled;
    const pause = `has a pause of ${prettyFrames(frames)} at ${prettyFrames(at)}`;
    const fix = 'To keep pauses as silence, use the option keepGaps, or --keep-gaps.';
    if (file.keepGaps) file.warn('GAP_CLOSED', `${pause}. It is left out, as any others of more than an hour are.`);
    else
      file.warn('GAP_IGNORED', `${pause} that shows only in its timestamps. It is left out, as any others are. ${fix}`);
    return false;
  }

  async #decode(packet: Uint8Array): Promise<Float32Array[]> {
    this.#decoder ??= await OpusPacketDecoder.open(this.#layout);
    const planes = this.#decoder.decode(packet, () => this.#file.warnOfBadPacket());
    return this.#gain === 1 ? planes : planes.map((plane) => plane.map((sample) => sample * this.#gain));
  }

  async *finish(): Decoded {}

  close(): void {
    this.#decoder?.close();
  }
}
