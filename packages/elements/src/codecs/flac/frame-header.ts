import { flacKernels } from './flac-kernels.js';
import type { StreamInfo } from './stream-info.js';

export interface FrameHeader {
  /** How many audio frames it decodes to. */
  readonly frames: number;
  readonly headerBytes: number;
  readonly channels: number;
  /** These two are 0 where the frame leaves them to the STREAMINFO block. */
  readonly sampleRate: number;
  readonly bits: number;
  /** Whether the stream's blocks vary in size. */
  readonly variable: boolean;
  /** The number of its first audio frame. It is wrong in a last block that is shorter than the fixed size. */
  readonly firstFrame: number;
}

export interface FlacFrame extends FrameHeader {
  readonly bytes: Uint8Array;
}

/** One frame, or several in a row that have one format and whose numbers follow on. The header is that of the first. */
export interface FlacRun extends FlacFrame {
  /** How many audio frames all of it decodes to. */
  readonly runFrames: number;
}

export const LONGEST_HEADER = 16;

/** The header at `at`, if there is one. `onlyChannels` refuses one with another number of channels. */
export function flacHeaderAt(bytes: Uint8Array, at: number, onlyChannels?: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return undefined;
  const { kernels, coded, load, header } = flacKernels();
  // A number that is written with too many bytes makes a header longer than it should be.
  if (!kernels.readHeader(coded, load(bytes.subarray(at, at + 2 * LONGEST_HEADER)))) return undefined;
  const field = (index: number) => header.getInt32(4 * index, true);
  if (field(2) !== (onlyChannels ?? field(2))) return undefined;
  return {
    frames: field(0),
    headerBytes: field(1),
    channels: field(2),
    sampleRate: field(3),
    bits: field(4),
    variable: field(5) > 0,
    firstFrame: header.getFloat64(24, true),
  };
}

type Shape = Pick<StreamInfo, 'sampleRate' | 'channels' | 'bits'>;

export const sameShape = (a: Shape, b: Shape): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels && a.bits === b.bits;

/** What a frame holds. It need not be what the stream's STREAMINFO block says. */
export function formatOf(header: FrameHeader, stream: StreamInfo): StreamInfo {
  const { channels } = header;
  const shape = { channels, sampleRate: header.sampleRate || stream.sampleRate, bits: header.bits || stream.bits };
  if (sameShape(shape, stream)) return stream;
  return { ...(channels === stream.channels && stream), ...shape, longestBlock: 0, totalFrames: 0 };
}
