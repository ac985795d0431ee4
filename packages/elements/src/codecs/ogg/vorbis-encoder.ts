import { type OptionsOf, option, readOptions } from '@drumhead/core';
import type { WasmMediaEncoder } from 'wasm-media-encoders';
import { frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { type ByteOutput, Encoder, type Encoding, inBlocks } from '../encoder.js';
import { loadLibrary } from '../load-library.js';
import { separate } from '../planes.js';
import { dropEnds } from '../tags/chapters.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { writeComments } from '../tags/vorbis-comments.js';
import { VorbisPager } from './vorbis-pager.js';

/** Options of an {@link OggVorbisEncoder}. */
export interface OggVorbisEncoderOptions extends MetadataOptions {
  /** The bit rate to aim for, roughly: Vorbis spends what the audio needs. By default 80 for each channel. */
  readonly bitrateKbps?: number | undefined;
}

const rules = { bitrateKbps: option.number({ min: 8, max: 500 }).optional(), ...metadataRules };

/** What each quality from -1 to 10 takes for one channel of a stereo pair at 44.1 kHz, in kbit/s. */
const NOMINAL_KBPS = [22.5, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 250];
const [LOWEST_RATE, HIGHEST_RATE] = [8000, 192_000];

function qualityFor(kbpsPerChannel: number): number {
  const above = NOMINAL_KBPS.findIndex((kbps) => kbps >= kbpsPerChannel);
  if (above <= 0) return above === 0 ? -1 : 10;
  return above - 1 - (NOMINAL_KBPS[above] - kbpsPerChannel) / (NOMINAL_KBPS[above] - NOMINAL_KBPS[above - 1]);
}

/** Writes Ogg Vorbis, in mono or stereo. */
export class OggVorbisEncoder extends Encoder {
  readonly #options: OptionsOf<typeof rules>;
  #codec!: WasmMediaEncoder<'audio/ogg'>;

  constructor(options?: OggVorbisEncoderOptions) {
    super('ogg');
    this.#options = readOptions('OggVorbisEncoder', options, rules);
  }

  override async handleSetup(): Promise<void> {
    this.#codec = await loadLibrary('wasm-media-encoders', async () =>
      (await import('wasm-media-encoders')).createOggEncoder(),
    );
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const codec = this.#codec;
    const format = this.stereoAt([Math.min(Math.max(input.sampleRate, LOWEST_RATE), HIGHEST_RATE)], input, 'f32le');
    const { sampleRate, channels } = format;
    const { bitrateKbps, chapters } = this.#options;
    const vbrQuality = bitrateKbps ? qualityFor((bitrateKbps / channels) * Math.max(44_100 / sampleRate, 1)) : 5;
    codec.configure({ sampleRate, channels: channels as 1 | 2, vbrQuality });
    const dropped = this.droppedMetadata;
    const pager = new VorbisPager(writeComments(this.#options, dropped), output.append);
    let frames = 0;
    const encode = (block: Uint8Array) => {
      frames += block.length / frameBytes(format);
      pager.push(codec.encode(separate(block, channels)));
    };
    const blocks = inBlocks(4096 * frameBytes(format), encode);
    return {
      format,
      write: blocks.write,
      finish() {
        if (blocks.rest().length > 0) encode(blocks.rest());
        pager.push(codec.finalize());
        dropEnds(chapters, framesToTime(frames, format), dropped);
      },
    };
  }
}
