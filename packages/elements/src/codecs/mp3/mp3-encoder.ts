import { type OptionsOf, option, readOptions } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { threadsRule } from '../../values/threads.js';
import { crc16Reflected } from '../crc.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import { loadLibrary } from '../load-library.js';
import type { EncoderThreadOptions } from '../sections/encoder-threads.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { correctedId3, writeId3 } from '../tags/write-id3.js';
import { MPEG_RATES } from './frame-header.js';
import { ENCODER_DELAY, infoFrame } from './info-frame.js';
import { compileLame } from './lame.js';
import { mp3Codec } from './mp3-codec.js';

const BITRATES = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320] as const;

/** Options of an {@link Mp3Encoder}. */
export interface Mp3EncoderOptions extends MetadataOptions, EncoderThreadOptions {
  /** The constant bit rate. By default 96 for each channel, or 48 below 32 kHz. */
  readonly bitrateKbps?: number | undefined;
}

/** Readers doubt a shorter stream, so it is filled up with silence, as far as the tag can mark that as padding. */
const [SHORTEST_FRAMES, MOST_ADDED_FRAMES] = [4700, 1750];
/** The last of the audio comes out of a decoder only if the stream goes on for this long. */
const LEAST_PADDING = 576;

const rules = { bitrateKbps: option.oneOf(BITRATES).optional(), threads: threadsRule.optional(), ...metadataRules };

const bitrateRange = (sampleRate: number) =>
  sampleRate >= 32_000 ? [32, 320] : sampleRate >= 16_000 ? [8, 160] : [8, 64];

/** The bit rate that is used, in kbit/s. */
export function mp3Bitrate(sampleRate: number, channels: number, asked: number | undefined): number {
  const [lowest, highest] = bitrateRange(sampleRate);
  return Math.min(Math.max(asked ?? channels * (sampleRate >= 32_000 ? 96 : 48), lowest), highest);
}

/**
 * Writes MP3, in mono or stereo at up to 48 kHz. Its first frame is written again at the end, to give decoders the
 * exact length; through a pipe, up to 50 ms of silence follows the audio.
 */
export class Mp3Encoder extends Encoder {
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: Mp3EncoderOptions) {
    super('mp3');
    this.#options = readOptions('Mp3Encoder', options, rules);
  }

  override async handleSetup(): Promise<void> {
    await loadLibrary('wasm-media-encoders', async () => compileLame());
  }

  #bitrateFor(sampleRate: number, channels: number): number {
    const [lowest, highest] = bitrateRange(sampleRate);
    const asked = this.#options.bitrateKbps;
    const bitrate = mp3Bitrate(sampleRate, channels, asked);
    if (asked && bitrate !== asked)
      this.warn(
        'BITRATE_CHANGED',
        `MP3 at ${sampleRate} Hz takes ${lowest} to ${highest} kbit/s, so ${bitrate} is used.`,
      );
    return bitrate;
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const { sampleRate, channels } = this.stereoAt(MPEG_RATES, input, 'f32le');
    const codec = mp3Codec({ sampleRate, channels, bitrateKbps: this.#bitrateFor(sampleRate, channels) });
    const { format, packetFrames } = codec;
    const metadata = this.#options;
    const id3 = writeId3(metadata, this.droppedMetadata);
    output.append(id3);

    const totals = { count: 0, bytes: 0, crc: 0, frames: 0 };
    const model = new Uint8Array(4);
    const stream = this.encodePackets(codec, this.#options.threads, {
      take(packets) {
        const bytes = joinBytes(packets);
        if (totals.count === 0) {
          model.set(bytes.subarray(0, 4));
          output.append(infoFrame(model, undefined));
        }
        totals.count += packets.length;
        totals.bytes += bytes.length;
        totals.crc = crc16Reflected(bytes, totals.crc);
        output.append(bytes);
      },
      finish() {
        output.rewrite(id3.length, infoFrame(model, totals));
        const corrected = correctedId3(metadata, framesToTime(totals.frames, format));
        if (corrected) output.rewrite(0, corrected);
      },
    });
    return {
      format,
      write(frames) {
        totals.frames += frames.length / frameBytes(format);
        stream.write(frames);
      },
      finish() {
        const added = Math.min(Math.max(SHORTEST_FRAMES - totals.frames, 0), MOST_ADDED_FRAMES);
        stream.end(Math.ceil((ENCODER_DELAY + totals.frames + added + LEAST_PADDING) / packetFrames));
      },
    };
  }
}
