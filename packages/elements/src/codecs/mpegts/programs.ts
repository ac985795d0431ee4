// The tables that say what a transport stream holds. One lists the programs, and each program has one for its tracks.

import { joinBytes } from '../../dsp/bytes.js';
import { latin1 } from '../byte-reader.js';
import { crc32 } from '../crc.js';
import { payloadOf, startsUnit, streamIdAt } from './transport-packets.js';

export interface TransportTrack {
  readonly streamId: number;
  readonly codec: string;
  readonly language: string | undefined;
  /** The rows of its program's table, one for each stream. */
  readonly streamList: Uint8Array;
  /** Only Opus has its channels here, and as a code that is their number for the usual layouts. */
  readonly channels: number | undefined;
}

const Table = { programs: 0, tracks: 2 } as const;
const Descriptor = { registration: 5, language: 0x0a, extension: 0x7f } as const;
const PRIVATE_DATA = 6;
/** Stands for the codec of private data that has no label, until its first packet shows whether it is sound. */
const UNLABELLED = '?';

const STREAM_TYPES: Record<number, string> = {
  3: 'mp3',
  4: 'mp3',
  15: 'aac',
  17: 'latm',
  28: 'raw MPEG-4',
  45: 'MPEG-H',
  128: 'Blu-ray PCM',
  129: 'AC-3',
  130: 'DTS',
  131: 'TrueHD',
  132: 'E-AC-3',
  133: 'DTS',
  134: 'DTS',
  135: 'E-AC-3',
  193: 'encrypted',
  207: 'encrypted',
};
/** Outside Blu-ray, these may stand for things other than sound. */
const BLU_RAY_TYPES = [128, 130, 131, 132, 133, 134];
/** Private data says what it is by a descriptor's tag, or by a registered name. */
const PRIVATE_TAGS: Record<number, string> = { 106: 'AC-3', 122: 'E-AC-3', 123: 'DTS' };
const REGISTERED: Record<string, string> = { Opus: 'opus', 'AC-3': 'AC-3', EAC3: 'E-AC-3', BSSD: 'SMPTE 302M' };

const lengthAt = (bytes: Uint8Array, at: number) => ((bytes[at] & 15) << 8) | bytes[at + 1];

function descriptorsIn(bytes: Uint8Array): Map<number, Uint8Array> {
  const descriptors = new Map<number, Uint8Array>();
  for (let at = 0; at + 2 <= bytes.length; at += 2 + bytes[at + 1])
    descriptors.set(bytes[at], bytes.subarray(at + 2, at + 2 + bytes[at + 1]));
  return descriptors;
}

function textOf(descriptors: Map<number, Uint8Array>, tag: number, length: number): string | undefined {
  const body = descriptors.get(tag);
  return body && latin1(body, 0, length);
}

function soundTracksIn(rows: Uint8Array, hasWidePackets: boolean): TransportTrack[] {
  const start = 4 + lengthAt(rows, 2);
  const isBluRay =
    hasWidePackets || textOf(descriptorsIn(rows.subarray(4, start)), Descriptor.registration, 4) === 'HDMV';
  const tracks: TransportTrack[] = [];
  for (let at = start; at + 5 <= rows.length; at += 5 + lengthAt(rows, at + 3)) {
    const type = rows[at];
    const descriptors = descriptorsIn(rows.subarray(at + 5, at + 5 + lengthAt(rows, at + 3)));
    const named = REGISTERED[textOf(descriptors, Descriptor.registration, 4) ?? ''];
    const tagged = [...descriptors.keys()].map((tag) => PRIVATE_TAGS[tag]).find(Boolean);
    const isUnlabelled = [...descriptors.keys()].every((tag) => tag === Descriptor.language);
    const codec =
      type === PRIVATE_DATA
        ? (named ?? tagged ?? (isUnlabelled && UNLABELLED))
        : isBluRay || !BLU_RAY_TYPES.includes(type)
          ? STREAM_TYPES[type]
          : UNLABELLED;
    const channels = codec === 'opus' ? descriptors.get(Descriptor.extension)?.[1] : undefined;
    const language = textOf(descriptors, Descriptor.language, 3);
    if (codec)
      tracks.push({ streamId: streamIdAt(rows, at), codec, language, channels, streamList: rows.subarray(start) });
  }
  return tracks;
}

/** The codec of the PES packet that these bytes start, if it is sound of a kind that has a sync word. */
function codecIn(pes: Uint8Array): string | undefined {
  const body = pes.subarray(9 + pes[8]);
  const [first, second] = body;
  if (latin1(body, 0, 4) === '\x7f\xfe\x80\x01') return 'DTS';
  if (latin1(body, 4, 3) === '\xf8\x72\x6f') return 'TrueHD';
  if (first === 0x0b && second === 0x77) return 'AC-3';
  if (pes[3] >> 5 !== 6) return undefined;
  if (first === 0x56) return 'latm';
  return first === 0xff ? ((second & 6) === 0 ? 'aac' : 'mp3') : undefined;
}

/** Gathers the tables from the first packets of a stream. */
export class Programs {
  /** Whether every program has listed its tracks, or one has done so twice, so that the others must be missing. */
  #areListed = false;
  /** What the first PES packet of each stream holds. */
  readonly #sniffed = new Map<number, string | undefined>();
  readonly #hasWidePackets: boolean;
  /** The start of the table that each stream is in the middle of. */
  readonly #sections = new Map<number, Uint8Array>();
  /** By the number of each program, in the order of their list. */
  readonly #tracks = new Map<number, TransportTrack[] | undefined>();

  constructor(hasWidePackets: boolean) {
    this.#hasWidePackets = hasWidePackets;
  }

  /** Undefined if no program has been described. */
  get tracks(): TransportTrack[] | undefined {
    const lists = [...this.#tracks.values()].filter((list) => list !== undefined);
    if (lists.length === 0) return undefined;
    return lists.flat().flatMap((track) => {
      const codec = track.codec === UNLABELLED ? this.#sniffed.get(track.streamId) : track.codec;
      return codec ? [{ ...track, codec }] : [];
    });
  }

  /** Whether the tracks are known. Data with no label may be rare, so it is awaited only if no track has a label. */
  get isComplete(): boolean {
    if (!this.#areListed) return false;
    const tracks = [...this.#tracks.values()].flatMap((list) => list ?? []);
    const isAwaited = ({ streamId }: TransportTrack) => !this.#sniffed.has(streamId);
    return tracks.some(({ codec }) => codec !== UNLABELLED) || !tracks.some(isAwaited);
  }

  push(packet: Uint8Array): void {
    const [id, payload] = [streamIdAt(packet, 0), payloadOf(packet)];
    if (payload && startsUnit(packet) && !this.#sniffed.has(id)) this.#sniffed.set(id, codecIn(payload));
    if (this.#areListed) return;
    const before = this.#sections.get(id);
    const section =
      payload && (startsUnit(packet) ? payload.subarray(1 + payload[0]) : before && joinBytes([before, payload]));
    if (!section) return;
    this.#sections.delete(id);
    const end = 3 + lengthAt(section, 1);
    if (section[0] !== (id === 0 ? Table.programs : Table.tracks)) return;
    if (section.length < end) this.#sections.set(id, section);
    else if (crc32(section.subarray(0, end), -1) === 0) this.#read(section.subarray(0, end - 4));
  }

  #read(section: Uint8Array): void {
    const numberAt = (at: number) => 256 * section[at] + section[at + 1];
    if (section[0] === Table.programs) {
      // Number 0 is no program, but the network's own table.
      for (let at = 8; at + 4 <= section.length; at += 4)
        if (numberAt(at) > 0) this.#tracks.set(numberAt(at), this.#tracks.get(numberAt(at)));
      return;
    }
    const isRepeat = this.#tracks.get(numberAt(3)) !== undefined;
    this.#tracks.set(numberAt(3), soundTracksIn(section.subarray(8), this.#hasWidePackets));
    this.#areListed = isRepeat || ![...this.#tracks.values()].includes(undefined);
  }
}
