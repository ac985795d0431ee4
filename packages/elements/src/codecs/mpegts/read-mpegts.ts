// Reads MPEG-TS, as in HLS segments, broadcasts and cameras' files.

import type { ByteReader } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import type { Framing } from '../tracks/framed-track.js';
import { skipTo } from '../tracks/resync.js';
import { chooseTrack } from '../tracks/track.js';
import { framingOf } from './framings.js';
import { PesJoiner } from './pes-joiner.js';
import { Programs } from './programs.js';
import { isScrambled, PACKET_BYTES, startsPacket, startsUnit, streamIdAt, strideAt } from './transport-packets.js';
import { UnitCutter } from './unit-cutter.js';

/** The tables come several times a second. This many packets are held while they are awaited. */
const MOST_EARLY_PACKETS = 50_000;

/** Cuts a stream into packets, and passes over damage. */
class Packets {
  /** How far apart they are. It is 0 until the first has been found. */
  stride = 0;
  /** If it is set, the packets of other streams are passed over. */
  streamId: number | undefined;
  readonly #file: Decoding;
  readonly #reader: ByteReader;
  #lostBytes = 0;

  constructor(file: Decoding) {
    this.#file = file;
    this.#reader = file.reader;
  }

  /** The packets that are at hand, which may be none. Undefined at the end. */
  async next(): Promise<Uint8Array[] | undefined> {
    const reader = this.#reader;
    const held = await reader.lookAhead(PACKET_BYTES);
    if (held.length < PACKET_BYTES) return undefined;
    if (this.stride === 0 || !startsPacket(held, 0)) return (await this.#resynchronise()) ? [] : undefined;
    const packets: Uint8Array[] = [];
    let [at, lastUnitAt, countBefore] = [0, 0, 0];
    for (; at + PACKET_BYTES <= held.length && startsPacket(held, at); at += this.stride) {
      if (this.streamId !== undefined && streamIdAt(held, at) !== this.streamId) continue;
      const packet = new Uint8Array(held.buffer, held.byteOffset + at, PACKET_BYTES);
      if (this.streamId !== undefined && startsUnit(packet)) [lastUnitAt, countBefore] = [at, packets.length];
      packets.push(packet);
    }
    // A batch ends between two PES packets if it can, as that is the place for a checkpoint.
    await reader.skip(lastUnitAt || at);
    return lastUnitAt ? packets.slice(0, countBefore) : packets;
  }

  /** Refuses a file that was mostly damage. */
  checkLosses(): void {
    this.#file.refuseIfMostlyLost(this.#lostBytes, this.#reader.position);
  }

  /** Junk at either end is harmless. */
  async #resynchronise(): Promise<boolean> {
    const reader = this.#reader;
    const start = reader.position;
    do {
      const stride = await strideAt(reader, 0);
      if (!stride) continue;
      if (this.stride > 0) {
        this.#file.lose(start, reader.position);
        this.#file.checkpoints.interrupt();
        this.#lostBytes += reader.position - start;
      }
      this.stride = stride;
      return true;
    } while (await skipTo(reader, 4, startsPacket));
    return false;
  }
}

/** Reads as far as the tables. Returns the packets that it has passed, as some may hold sound. */
async function readTables(packets: Packets, programs: Programs): Promise<Uint8Array[]> {
  const early: Uint8Array[] = [];
  while (!programs.isComplete && early.length < MOST_EARLY_PACKETS) {
    const batch = await packets.next();
    if (!batch) break;
    for (const packet of batch) {
      early.push(packet);
      if (!programs.isComplete) programs.push(packet);
    }
  }
  return early;
}

export async function* readMpegTs(file: Decoding): Decoded {
  const packets = new Packets(file);
  await packets.next();
  const programs = new Programs(packets.stride === PACKET_BYTES + 4);
  let batch: Uint8Array[] | undefined = await readTables(packets, programs);
  const tracks = programs.tracks?.map((track) => ({
    ...track,
    coding: { codec: track.codec === 'latm' ? 'aac' : track.codec },
  }));
  if (!tracks) throw file.damaged('is an MPEG transport stream with no table of its tracks');
  const track = chooseTrack(file, tracks, (each) => framingOf(each) !== undefined);
  packets.streamId = track.streamId;
  file.streamList = track.streamList;
  const joiner = new PesJoiner(() => file.warn('DAMAGED', 'has lost packets, and the sound in them is left out.'));
  const cutter = new UnitCutter(file, framingOf(track) as Framing);
  try {
    for (; batch; batch = await packets.next()) {
      for (const packet of batch) {
        if (streamIdAt(packet, 0) !== track.streamId) continue;
        if (isScrambled(packet) && file.target.given === 0) throw file.unsupported('encrypted audio');
        joiner.push(packet);
      }
      yield* cutter.decode(joiner.ready.splice(0));
      if (joiner.isIdle && cutter.visitCheckpoint()) joiner.restart();
    }
    const isWhole = joiner.finish();
    yield* cutter.decode(joiner.ready);
    yield* cutter.finish(!isWhole);
    packets.checkLosses();
  } finally {
    cutter.close();
  }
}
