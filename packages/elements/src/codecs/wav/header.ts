import { joinBytes } from '../../dsp/bytes.js';
import { usualMask } from '../../dsp/channels.js';
import type { Companding } from '../../dsp/g711.js';
import type { PcmFormat } from '../../dsp/process.js';
import { layoutOf } from '../../dsp/sample-format.js';
import { ascii, unsigned } from '../byte-reader.js';
import type { WavChunk } from '../decoding.js';
import { writeChunks } from './chunks.js';
import { Tag } from './format-chunk.js';

const UNKNOWN = 0xffff_ffff;
/** What follows the format's tag in the GUID of an extensible file. */
const GUID_TAIL = Uint8Array.of(0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71);
const DS64_BYTES = 28;

/** The plain form, which every reader knows, unless there are speakers to name. */
export function formatChunk(
  { sampleFormat, sampleRate, channels, channelMask }: PcmFormat,
  companding?: Companding,
): WavChunk {
  const { float, bytes } = companding ? { float: false, bytes: 1 } : layoutOf(sampleFormat);
  const tag = companding ? Tag[companding] : float ? Tag.float : Tag.pcm;
  const extensible = channels > 2 && !companding;
  const common = [
    unsigned(extensible ? Tag.extensible : tag, 2),
    unsigned(channels, 2),
    unsigned(sampleRate, 4),
    unsigned(Math.min(sampleRate * channels * bytes, UNKNOWN), 4),
    unsigned(channels * bytes, 2),
    unsigned(8 * bytes, 2),
  ];
  const extension = extensible
    ? joinBytes([
        unsigned(8 * bytes, 2),
        unsigned(channelMask ?? usualMask(channels) ?? 0, 4),
        unsigned(tag, 4),
        GUID_TAIL,
      ])
    : new Uint8Array(0);
  return {
    id: 'fmt ',
    bytes: joinBytes(tag === Tag.pcm && !extensible ? common : [...common, unsigned(extension.length, 2), extension]),
  };
}

export interface HeaderPlan {
  readonly format: PcmFormat;
  readonly companding: Companding | undefined;
  readonly chunks: readonly WavChunk[];
  /** Whether to leave room for the 64-bit sizes of RF64. */
  readonly roomy: boolean;
}

/** All that comes before the samples. Its length is the same for any `dataBytes`, which is undefined until the end. */
export function wavHeader(
  { format, companding, chunks, roomy }: HeaderPlan,
  dataBytes: number | undefined,
): Uint8Array {
  const { float, bytes } = layoutOf(format.sampleFormat);
  const frames = dataBytes === undefined ? UNKNOWN : dataBytes / format.channels / (companding ? 1 : bytes);
  const fact = float || companding ? [{ id: 'fact', bytes: unsigned(Math.min(frames, UNKNOWN), 4) }] : [];
  const middle = writeChunks([formatChunk(format, companding), ...fact, ...chunks]);
  const riffBytes =
    dataBytes === undefined
      ? Infinity
      : 4 + (roomy ? 8 + DS64_BYTES : 0) + middle.length + 8 + dataBytes + (dataBytes % 2);
  const fits = riffBytes < UNKNOWN;
  const wide = !fits && roomy && dataBytes !== undefined;
  const sizes = wide
    ? joinBytes([...[riffBytes, dataBytes, frames].map((size) => unsigned(size, 8)), unsigned(0, 4)])
    : new Uint8Array(DS64_BYTES);
  return joinBytes([
    ascii(wide ? 'RF64' : 'RIFF'),
    unsigned(fits ? riffBytes : UNKNOWN, 4),
    ascii('WAVE'),
    writeChunks(roomy ? [{ id: wide ? 'ds64' : 'JUNK', bytes: sizes }] : []),
    middle,
    ascii('data'),
    unsigned(fits ? (dataBytes ?? 0) : UNKNOWN, 4),
  ]);
}
