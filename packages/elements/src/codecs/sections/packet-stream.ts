// An encoder of MP3 or Opus works through its stream in order, so one encoder can use only one core. A long stream is
// therefore cut into sections at fixed places, and each gets a fresh encoder, which may be on another thread. Sections
// overlap: the later encoder has a pre-roll in which to adapt to the sound, and then takes over at the first packet where
// the codec can join the two without a seam. If there is no such packet, the earlier encoder does that section too.
//
// Where a section is encoded has no effect on its packets, so the bytes are the same for any number of threads. Blocks
// are encoded as they arrive, wherever that happens, so a live stream does not wait for a section to fill.

import { frameBytes } from '../../audio/raw-audio.js';
import { BlockStore } from './block-store.js';
import type { EncoderThreads } from './encoder-threads.js';
import type { PacketCodec } from './packet-codec.js';
import { Section } from './section.js';

/** The most that is taken from a long buffer, or sent to another thread, in one step. */
const BLOCKS_AT_ONCE = 64;
/** After this many blocks it is clear whether they come faster than live, and so whether the first section should move. */
const BLOCKS_TO_JUDGE = 16;
/** Another thread takes a while to answer, so it is given this many blocks where one more might do. */
const BLOCKS_IN_DOUBT = 16;

const ONE_SECTION = { length: Infinity, preRoll: 0, overlap: 0, reach: 0, join: () => false };

/** Gets the packets in their order. */
export interface PacketTaker {
  take(packets: readonly Uint8Array[]): void;
  /** Follows the last packet. */
  finish(): void;
}

/** What a stream needs of the element that it works for. */
interface Owner {
  /** Runs work that the end of the output has to wait for. */
  inBackground(work: () => Promise<void>): void;
  /** Says whether to stop writing for now, because other threads have fallen so far behind that sections pile up. */
  holdInput(holds: boolean): void;
}

type Threads = Pick<EncoderThreads, 'count' | 'place'>;

/** Turns the frames of one stream into packets. Those from other threads are handed on in its owner's background work. */
export class PacketStream {
  readonly #owner: Owner;
  readonly #threads: Threads;
  readonly #codec: PacketCodec;
  readonly #plan: Omit<NonNullable<PacketCodec['sections']>, 'recipe'>;
  readonly #taker: PacketTaker;
  readonly #blockBytes: number;
  readonly #blocks: BlockStore;
  /** The first is the one whose packets are being handed on. There are none once it is closed. */
  readonly #sections: Section[];
  /** The first block of the next section that will be opened. */
  #unopened: number;
  /** The packet at which the second section will next try to take over from the first. */
  #nextJoin: number;
  #taken = 0;
  /** How many packets the stream has, once that is known. */
  #total = Infinity;

  constructor(codec: PacketCodec, taker: PacketTaker, threads: Threads, owner: Owner) {
    this.#owner = owner;
    this.#threads = threads;
    this.#codec = codec;
    this.#plan = codec.sections ?? ONE_SECTION;
    this.#taker = taker;
    this.#blockBytes = codec.packetFrames * frameBytes(codec.format);
    this.#blocks = new BlockStore(this.#blockBytes);
    this.#sections = [new Section(codec, 0)];
    this.#unopened = this.#plan.length;
    this.#nextJoin = this.#handoverOf(this.#sections[0]);
  }

  write(frames: Uint8Array): void {
    const step = BLOCKS_AT_ONCE * this.#blockBytes;
    for (let at = 0; at < frames.length; at += step) {
      const before = this.#blocks.count;
      this.#blocks.add(frames.subarray(at, at + step));
      if (before < BLOCKS_TO_JUDGE && this.#blocks.count >= BLOCKS_TO_JUDGE) this.#placeFirst();
      for (; this.#unopened < this.#blocks.count; this.#unopened += this.#plan.length) {
        const remote = this.#threads.place(this.#unopened, this.#blocks.count);
        this.#sections.push(new Section(this.#codec, this.#unopened, remote));
      }
      this.#advance();
    }
  }

  /** Adds silence until there are `total` packets. That must cover all the frames, and less than a pre-roll more. */
  end(total: number): void {
    this.#total = total;
    this.#advance();
  }

  close(): void {
    for (const section of this.#sections.splice(0)) section.close();
  }

  /** The first packet at which the following section may take over from this one. */
  #handoverOf({ first }: Section): number {
    return first + this.#plan.length + this.#plan.preRoll;
  }

  /** The first section begins on this thread, before anything is known about the stream's pace. */
  #placeFirst(): void {
    const remote = this.#threads.place(0, this.#blocks.count);
    if (remote) this.#sections[0].restart(remote);
  }

  #advance(): void {
    if (this.#sections.length === 0) return;
    const ready: Uint8Array[] = [];
    do {
      for (const section of this.#sections)
        this.#feed(section, Math.min(this.#handoverOf(section) + this.#plan.overlap, this.#blocks.count));
      this.#collect(ready, this.#nextJoin < this.#total ? this.#nextJoin - this.#plan.reach : this.#total);
    } while (this.#tryJoin(ready) || this.#feedMore());
    // The first blocks are kept for as long as the first section may still move to another thread.
    if (this.#blocks.count >= BLOCKS_TO_JUDGE)
      this.#blocks.discardBefore(Math.min(...this.#sections.map(({ needsFrom }) => needsFrom)));
    if (ready.length > 0) this.#taker.take(ready);
    const isWaiting = this.#sections.some(({ isBusy }) => isBusy);
    this.#owner.holdInput(isWaiting && this.#sections.length > 2 * this.#threads.count);
    if (this.#taken < this.#total) return;
    this.close();
    this.#taker.finish();
  }

  #feed(section: Section, upTo: number): void {
    while (section.fed < upTo && !section.isFull) {
      const answered = section.feed(this.#blocks.slice(section.fed, Math.min(section.fed + BLOCKS_AT_ONCE, upTo)));
      if (answered) this.#owner.inBackground(() => answered.then(() => this.#advance()));
    }
  }

  /** Gives more blocks to an encoder that still holds back a packet which the next join or the end waits for. */
  #feedMore(): boolean {
    const wanted = Math.min(this.#nextJoin + 1, this.#total);
    const involved = this.#sections.slice(0, this.#nextJoin < this.#total ? 2 : 1);
    const section = involved.find(({ made, isBusy }) => made < wanted && !isBusy);
    if (section?.fed === this.#blocks.count && this.#total < Infinity) this.#blocks.pad();
    if (!section || section.fed === this.#blocks.count) return false;
    this.#feed(section, Math.min(section.fed + (section.isRemote ? BLOCKS_IN_DOUBT : 1), this.#blocks.count));
    return true;
  }

  #collect(ready: Uint8Array[], upTo: number): void {
    const [section] = this.#sections;
    for (const packet of section.slice(this.#taken, upTo)) {
      ready.push(packet);
      this.#taken++;
    }
    section.discardBefore(this.#taken);
  }

  /** Returns whether there were the packets to try it with. */
  #tryJoin(ready: Uint8Array[]): boolean {
    const [[earlier, later], at, { reach, join }] = [this.#sections, this.#nextJoin, this.#plan];
    if (!later || at >= Math.min(earlier.made, later.made, this.#total)) return false;
    const joined = join(earlier.slice(at - reach, at + 1), later.slice(at - reach, at + 1));
    if (!joined && ++this.#nextJoin < this.#handoverOf(later) - reach) return true;
    if (joined) this.#collect(ready, at);
    // On another thread, it would have all its blocks kept for as long as it goes on.
    else if (earlier.isRemote) earlier.restart();
    this.#sections.splice(joined ? 0 : 1, 1)[0].close();
    this.#nextJoin = this.#handoverOf(later);
    return true;
  }
}
