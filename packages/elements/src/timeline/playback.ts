// Plays a list of clips, block by block. They wait in order of their starts, and only those that sound have a voice,
// so the cost of a block does not depend on how many there are. A group is played by a Playback of its own.

import { frameBytes } from '../audio/raw-audio.js';
import { Mix } from '../dsp/mix/mix.js';
import type { Frames } from './frames.js';
import { extentOf, isGroup, lastEnd, lengthWithin, type Placed } from './placement.js';
import type { Recording } from './recording.js';
import { type MixContext, soundOf } from './sound.js';
import { type Progress, Voice } from './voice.js';

const GROUP_BLOCK_FRAMES = 4096;

export class Playback implements Progress {
  position = 0;
  readonly #context: MixContext;
  readonly #mix: Mix;
  /** Whether the endless clips go on after the others have ended. */
  readonly #open: boolean;
  readonly #clips: Placed[];
  /** The index of the first clip that has not started. */
  #next = 0;
  #voices: Voice[] = [];
  #ends: { readonly bound: number; readonly extent: number } | undefined;

  constructor(context: MixContext, mix: Mix, clips: readonly Placed[], open: boolean) {
    this.#context = context;
    this.#mix = mix;
    this.#open = open;
    this.#clips = clips.toSorted((a, b) => a.start - b.start);
    for (const placed of clips) this.#prepareDucking(placed);
  }

  /** How many clips have not ended. */
  get pending(): number {
    return this.#clips.length - this.#next + this.#voices.length;
  }

  get sounding(): number {
    return this.#voices.length;
  }

  /** Where the last sound ends. It is Infinity while that is not known. */
  get end(): number {
    const { bound, extent } = this.#limits;
    return this.#voices.reduce((latest, voice) => Math.max(latest, voice.end(bound)), extent);
  }

  get bound(): number {
    return this.#limits.bound;
  }

  get #limits() {
    if (this.#open) return { bound: Infinity, extent: Infinity };
    const bound = this.#ends?.bound ?? lastEnd(this.#clips);
    this.#ends ??= { bound, extent: extentOf(this.#clips, this.#context.format, bound) };
    return this.#ends;
  }

  /** One whose time has passed joins in where it would be by now. */
  add(placed: Placed): void {
    const index = this.#clips.findLastIndex(({ start }) => start <= placed.start) + 1;
    this.#clips.splice(index, 0, placed);
    this.#ends = undefined;
    this.#prepareDucking(placed);
    if (index >= this.#next) return;
    this.#next++;
    this.#begin(placed);
  }

  remove(placed: Placed): void {
    const index = this.#clips.lastIndexOf(placed);
    this.#clips.splice(index, 1);
    this.#ends = undefined;
    if (index < this.#next) this.#next--;
    this.#voices.find((voice) => voice.placed === placed)?.cancel();
  }

  async seek(position: number): Promise<void> {
    await this.close();
    this.position = position;
    this.#next = 0;
  }

  /** Reads what the next block needs, and returns how many of its frames come before the end. */
  async prepare(frames: number): Promise<number> {
    const until = this.position + frames;
    while (this.#clips[this.#next]?.start < until) this.#begin(this.#clips[this.#next++]);
    for (const voice of this.#voices) {
      while (voice.lacks(until)) {
        const length = await voice.read();
        const { placed } = voice;
        if (length === undefined || length >= placed.length || !isPipe(placed)) continue;
        placed.length = length;
        this.#ends = undefined;
      }
    }
    return Math.max(Math.min(frames, this.end - this.position), 0);
  }

  /**
   * Plays up to `most` frames that have been read, without mixing, where one clip sounds alone and would come out the
   * same. They must be copied at once. Undefined where a block has to be mixed instead.
   */
  takeUnchanged(most: number): Uint8Array | undefined {
    if (this.#voices.length !== 1 || !this.#mix.keepsLoneInput) return undefined;
    const alone = (this.#clips[this.#next]?.start ?? Infinity) - this.position;
    const bytes = this.#voices[0].takeUnchanged(Math.min(most, alone));
    this.position += (bytes?.length ?? 0) / frameBytes(this.#context.format);
    return bytes;
  }

  /** Mixes a prepared block into the bus. */
  mix(frames: number): void {
    this.#mix.round(this.#voices, frames);
    this.position += frames;
  }

  /** Lets go of the voices that have ended. */
  async retire(): Promise<void> {
    const { bound } = this.#limits;
    const ended = this.#voices.filter((voice) => voice.end(bound) <= this.position);
    if (ended.length === 0) return;
    this.#voices = this.#voices.filter((voice) => voice.end(bound) > this.position);
    await Promise.all(ended.map((voice) => voice.close()));
  }

  async close(): Promise<void> {
    await Promise.all(this.#voices.splice(0).map((voice) => voice.close()));
  }

  #prepareDucking({ clip }: Placed): void {
    if (clip.duckDb !== undefined) this.#mix.expectsDucking = true;
  }

  #begin(placed: Placed): void {
    const skip = Math.max(this.position - placed.start, 0);
    if (skip >= lengthWithin(placed, this.#limits.bound, this.#context.format)) return;
    const sound = soundOf(placed, skip, this.#context, readerOf(placed.audio, this.#context));
    this.#voices.push(new Voice(placed, skip, sound, this.#mix.bus, this));
  }
}

const isPipe = ({ audio }: Placed) => 'frames' in audio && audio.frames === Infinity;

/** Reads frames of a file or a group. */
export const readerOf = (audio: Placed['audio'], context: MixContext): Recording['read'] =>
  isGroup(audio) ? (from, to) => playGroup(context, audio, from, to) : audio.read;

/** Frames `from` to `to` of a group, as doubles, with silence past its end. */
async function* playGroup(context: MixContext, children: readonly Placed[], from: number, to: number): Frames {
  const mix = new Mix({ format: { ...context.format, sampleFormat: 'f64le' }, clipping: 'none' });
  const playback = new Playback(context, mix, children, false);
  try {
    await playback.seek(from);
    while (playback.position < to) {
      const frames = Math.min(GROUP_BLOCK_FRAMES, to - playback.position);
      await playback.prepare(frames);
      playback.mix(frames);
      await playback.retire();
      yield mix.bus.take();
    }
  } finally {
    await playback.close();
    mix.bus.close();
  }
}
