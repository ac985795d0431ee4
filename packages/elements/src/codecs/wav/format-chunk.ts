import { decodeIma, decodeMs, imaFrames, MS_PREDICTORS, msFrames } from '../../dsp/adpcm.js';
import { joinBytes, toBytes } from '../../dsp/bytes.js';
import type { PcmFormat } from '../../dsp/process.js';
import type { SampleFormat } from '../../dsp/sample-format.js';
import { viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { g711Coding, gsmCoding, pcmCoding, type SampleCoding } from '../sample-data.js';

export const Tag = {
  pcm: 1,
  msAdpcm: 2,
  float: 3,
  alaw: 6,
  mulaw: 7,
  imaAdpcm: 0x11,
  gsm: 0x31,
  mp2: 0x50,
  mp3: 0x55,
  extensible: 0xfffe,
} as const;

const OTHER_CODECS: Record<number, string> = {
  16: 'OKI ADPCM',
  32: 'Yamaha ADPCM',
  34: 'TrueSpeech',
  49: 'GSM 6.10',
  64: 'G.721',
  66: 'G.723.1',
  69: 'G.726',
  100: 'G.726',
  255: 'AAC',
  304: 'ACELP.net',
  352: 'WMA',
  353: 'WMA',
  354: 'WMA Pro',
  355: 'WMA Lossless',
  624: 'ATRAC3',
  655: 'G.722',
  5648: 'AAC',
  8192: 'AC-3',
  8193: 'DTS',
  22127: 'Vorbis',
  41225: 'Speex',
  61868: 'FLAC',
};

export const waveCodecName = (tag: number): string => OTHER_CODECS[tag] ?? `WAV codec 0x${tag.toString(16)}`;

/** Reads a `fmt ` chunk. MPEG audio is a stream of its own, which merely lies in a WAV file. */
export function readFormatChunk(file: Decoding, chunk: Uint8Array, littleEndian: boolean): SampleCoding | 'mpeg' {
  if (chunk.length < 16) throw file.damaged(`has a fmt chunk of ${chunk.length} bytes, where at least 16 are due`);
  const view = viewOf(chunk);
  const word = (at: number) => view.getUint16(at, littleEndian);
  const [channels, sampleRate, blockBytes, bits] = [word(2), view.getUint32(4, littleEndian), word(12), word(14)];
  const extensible = word(0) === Tag.extensible;
  if (extensible && chunk.length < 40) throw file.damaged('has an extensible fmt chunk that is cut short');
  const tag = extensible ? view.getUint32(24, littleEndian) : word(0);
  const shape = { sampleRate, channels, channelMask: (extensible && view.getUint32(20, littleEndian)) || undefined };
  file.describe('wav', 'pcm', { ...shape, sampleFormat: 'u8' });

  if (tag === Tag.mp2 || tag === Tag.mp3) return 'mpeg';
  if (tag === Tag.alaw || tag === Tag.mulaw) return g711Coding(tag === Tag.alaw ? 'alaw' : 'mulaw', shape);
  if (tag === Tag.gsm && channels === 1 && blockBytes === 65) return gsmCoding('microsoft', sampleRate);
  if (tag === Tag.imaAdpcm || tag === Tag.msAdpcm) {
    if (bits !== 4) throw file.unsupported(`${bits}-bit ADPCM`);
    const own = Array.from({ length: Math.min(Math.max(chunk.length - 22, 0) >> 1, 512) }, (_, index) =>
      view.getInt16(22 + 2 * index, littleEndian),
    );
    const predictors = own.length >= MS_PREDICTORS.length ? own : MS_PREDICTORS;
    const coding = adpcmCoding(
      { ...shape, sampleFormat: 's16le' },
      blockBytes,
      tag === Tag.msAdpcm ? predictors : undefined,
    );
    if (coding.framesIn(blockBytes) > 0) return coding;
    throw file.damaged(`claims ADPCM blocks of ${blockBytes} bytes, which is less than their header`);
  }
  if (tag !== Tag.pcm && tag !== Tag.float) throw file.unsupported(`${waveCodecName(tag)} audio`);
  // Samples may lie in wider slots than they need. But some writers get the block's size wrong, so it must make sense.
  const [needed, slot] = [Math.ceil(bits / 8), blockBytes / channels];
  const width = needed >= 3 && slot === 4 ? Math.max(slot, needed) : needed;
  const valid = tag === Tag.float ? bits === 32 || bits === 64 : width >= 1 && width <= 4;
  if (!valid) throw file.unsupported(`${bits}-bit ${tag === Tag.float ? 'float' : 'integer'} samples`);
  const sampleFormat = width === 1 ? 'u8' : `${tag === Tag.float ? 'f' : 's'}${8 * width}${littleEndian ? 'le' : 'be'}`;
  return pcmCoding({ ...shape, sampleFormat: sampleFormat as SampleFormat });
}

/** Microsoft's if it has predictors, and otherwise IMA's. */
export function adpcmCoding(
  format: PcmFormat,
  blockBytes: number,
  predictors: readonly number[] | undefined,
): SampleCoding {
  const { channels } = format;
  const framesOf = (bytes: number) => (predictors ? msFrames : imaFrames)(bytes, channels);
  const decodeBlock = (block: Uint8Array) =>
    toBytes(predictors ? decodeMs(block, channels, predictors) : decodeIma(block, channels));
  return {
    codec: 'adpcm',
    format,
    blockBytes,
    framesIn: (bytes) =>
      blockBytes > 0 ? Math.floor(bytes / blockBytes) * framesOf(blockBytes) + framesOf(bytes % blockBytes) : 0,
    decode: (bytes) =>
      joinBytes(
        Array.from({ length: Math.ceil(bytes.length / blockBytes) }, (_, block) =>
          decodeBlock(bytes.subarray(block * blockBytes, (block + 1) * blockBytes)),
        ),
      ),
  };
}
