import type { PcmFormat } from '../../dsp/process.js';
import type { AudioInfo, Decoding } from '../decoding.js';
import type { SampleCoding } from '../sample-data.js';

/** A batch of packets to decode ends once it holds this many samples, however few bytes they take. */
export const BATCH_SAMPLES = 2 ** 16;

/** Decodes the packets of one track, whatever container they lay in. */
export interface PacketCodec {
  readonly codec: AudioInfo['codec'];
  readonly format: PcmFormat;
  /** How many frames must be decoded before the first that is wanted, for that one to come out right. */
  readonly preRollFrames: number;
  /** Decoding may start only at a multiple of this, for every bit to be the same as from the start. */
  readonly periodFrames?: number;
  /** How many frames a container counts for the first packet, if that gives none. */
  readonly leadFrames?: number;
  /** How many of the first frames are priming by the codec's own header. It counts where the container does not say. */
  readonly primingFrames?: number;
  /** What `framesOf` remembers of the last packet, in a codec whose packets overlap. A jump sets it. */
  lastBlockSize?: number | undefined;
  /** How many frames any packet of so many bytes gives. It is missing where that takes a look at the packet. */
  framesIn?(bytes: number): number;
  /** How many frames a packet gives. It is asked about packets in their order, whether they are decoded or not. */
  framesOf(packet: Uint8Array): number;
  /** Gives the `frames` that were counted for these packets. What cannot be decoded is silent, and is reported. */
  decode(packets: readonly Uint8Array[], frames: number, onDamage: OnDamage): Uint8Array | Promise<Uint8Array>;
  close?(): void;
}

export type OnDamage = (packet: Uint8Array) => void;

/** How a track is coded. */
export interface Coding {
  readonly codec: string;
  /** Set if it comes in blocks of one size, which a container may then cut and join as it likes. */
  readonly blocks?: SampleCoding;
  /**
   * Missing if we have no decoder. Some codecs show their format only in a packet, so it is given the track's first,
   * and returns undefined if that one is of no use.
   */
  open?(file: Decoding, packet: Uint8Array): PacketCodec | undefined | Promise<PacketCodec | undefined>;
}

/** A sound track, as its container describes it. */
export interface Track {
  readonly coding: Coding;
  readonly sampleRate?: number | undefined;
  readonly channels?: number | undefined;
  readonly language?: string | undefined;
  readonly title?: string | undefined;
  /** Whether the file marks it as one to play. */
  readonly isDefault?: boolean;
}

/** A codec that we cannot read, by the name that people know it by. */
export const unreadable = (name: string): Coding => ({ codec: name });

/** Lists a file's sound tracks for `probe`, and picks the one that was asked for, or else the file's own choice. */
export function chooseTrack<Chosen extends Track>(
  file: Decoding,
  tracks: readonly Chosen[],
  isReadable = (track: Chosen) => track.coding.open !== undefined,
): Chosen {
  file.tracks = tracks.map(({ coding, sampleRate, channels, language, title }, index) => ({
    track: index + 1,
    codec: coding.codec,
    readable: isReadable(tracks[index]),
    sampleRate,
    channels,
    language: language === 'und' ? undefined : language || undefined,
    title: title || undefined,
  }));
  file.checkTrack(tracks.length);
  const candidates = file.track
    ? [tracks[file.track - 1]]
    : [...tracks.filter(({ isDefault }) => isDefault), ...tracks.filter(({ isDefault }) => !isDefault)];
  const [first] = candidates;
  const chosen = candidates.find(isReadable);
  if (!chosen) throw file.unsupported(`${first.coding.codec} audio`);
  file.chosenTrack = tracks.indexOf(chosen) + 1;
  if (chosen !== first) {
    file.warn(
      'TRACK_SKIPPED',
      `holds ${first.coding.codec} audio in track ${tracks.indexOf(first) + 1}, which Drumhead cannot read, so track ${file.chosenTrack} is read instead.`,
    );
  }
  return chosen;
}
