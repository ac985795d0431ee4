import { type OptionsOf, option, readOptions } from '@drumhead/core';
import type { WasmMediaEncoder } from 'wasm-media-encoders';
import { frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { crc16Reflected } from '../crc.js';
import { type ByteOutput, Encoder, type Encoding, inBlocks } from '../encoder.js';
import { loadLibrary } from '../load-library.js';
import { separate } from '../planes.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { correctedId3, writeId3 } from '../tags/write-id3.js';
import { MPEG_RATES, mpegHeaderAt } from './frame-header.js';
import { infoFrame } from './info-frame.js';

const BITRATES = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320] as const;

/** Options of an {@link Mp3Encoder}. */
export interface Mp3EncoderOptions extends MetadataOptions {
  /** The constant bit rate. By default 96 for each channel, or 48 below 32 kHz. */
  readonly bitrateKbps?: number | undefined;
}

/** Readers doubt a shorter stream, so it is filled up with silence, as far as the tag can mark that as padding. */
const [SHORTEST_FRAMES, MOST_ADDED_FRAMES] = [4700, 1750];

const rules = { bitrateKbps: option.oneOf(BITRATES).optional(), ...metadataRules };

const bitrateRange = (sampleRate: number) =>
  sampleRate >= 32_000 ? [32, 320] : sampleRate >= 16_000 ? [8, 160] : [8, 64];

/** LAME's presets for constant bit rates multiply the input by this. We undo it, so that the level is kept. */
const lameScale = (bitrateKbps: number) =>
  bitrateKbps <= 160 ? 0.95 : bitrateKbps <= 192 ? 0.97 : bitrateKbps <= 224 ? 0.98 : 1;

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
  #codec!: WasmMediaEncoder<'audio/mpeg'>;

  constructor(options?: Mp3EncoderOptions) {
    super('mp3');
    this.#options = readOptions('Mp3Encoder', options, rules);
  }

  override async handleSetup(): Promise<void> {
    this.#codec = await loadLibrary('wasm-media-encoders', async () =>
      (await import('wasm-media-encoders')).createMp3Encoder(),
    );
  }

  #bitrateFor(sampleRate: number, channels: number): (typeof BITRATES)[number] {
    const [lowest, highest] = bitrateRange(sampleRate);
    const asked = this.#options.bitrateKbps;
    const bitrate = mp3Bitrate(sampleRate, channels, asked);
    if (asked && bitrate !== asked)
      this.warn(
        'BITRATE_CHANGED',
        `MP3 at ${sampleRate} Hz takes ${lowest} to ${highest} kbit/s, so ${bitrate} is used.`,
      );
    return bitrate as (typeof BITRATES)[number];
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const codec = this.#codec;
    const format = this.stereoAt(MPEG_RATES, input, 'f32le');
    const { sampleRate, channels } = format as { sampleRate: (typeof MPEG_RATES)[number]; channels: 1 | 2 };
    const bitrate = this.#bitrateFor(sampleRate, channels);
    codec.configure({ sampleRate, channels, outputSampleRate: sampleRate, bitrate });
    const [metadata, dropped] = [this.#options, this.droppedMetadata];
    const id3 = writeId3(metadata, dropped);
    output.append(id3);

    const totals = { count: 0, bytes: 0, crc: 0, frames: 0 };
    let model: Uint8Array | undefined;
    let held: Uint8Array = new Uint8Array(0);
    // The codec's bytes are its own to overwrite, and it does not keep to the boundaries of frames.
    const deliver = (encoded: Uint8Array) => {
      held = joinBytes([held, encoded]);
      let whole = 0;
      for (
        let header = mpegHeaderAt(held, 0);
        header && whole + header.bytes <= held.length;
        header = mpegHeaderAt(held, whole)
      ) {
        whole += header.bytes;
        totals.count++;
      }
      if (whole > 0 && !model) {
        model = held.slice(0, 4);
        output.append(infoFrame(model, undefined));
      }
      totals.bytes += whole;
      totals.crc = crc16Reflected(held.subarray(0, whole), totals.crc);
      output.append(held.subarray(0, whole));
      held = held.subarray(whole);
    };
    const encode = (block: Uint8Array) => {
      totals.frames += block.length / frameBytes(format);
      deliver(codec.encode(separate(block, channels, 1 / lameScale(bitrate))));
    };
    const blocks = inBlocks(1152 * frameBytes(format), encode);
    return {
      format,
      write: blocks.write,
      finish() {
        encode(blocks.rest());
        deliver(
          codec.encode(
            separate(
              new Uint8Array(
                Math.min(Math.max(SHORTEST_FRAMES - totals.frames, 0), MOST_ADDED_FRAMES) * frameBytes(format),
              ),
              channels,
            ),
          ),
        );
        deliver(codec.finalize());
        if (model) output.rewrite(id3.length, infoFrame(model, totals));
        const corrected = correctedId3(metadata, framesToTime(totals.frames, format));
        if (corrected) output.rewrite(0, corrected);
      },
    };
  }
}
