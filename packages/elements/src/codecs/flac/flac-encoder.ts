// The encoder is our own. The packaged builds of libFLAC are either several times slower, or cannot be loaded without
// hiding the host's global `fetch`.

import type { createHash } from 'node:crypto';
import { type OptionsOf, readOptions } from '@drumhead/core';
import { formatRules, frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { usualMask } from '../../dsp/channels.js';
import { layoutOf } from '../../dsp/sample-format.js';
import { MediaError } from '../../errors.js';
import { ascii } from '../byte-reader.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import { dropEnds } from '../tags/chapters.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { BLOCK_FRAMES, FrameWriter } from './frame-writer.js';
import { writeBlocks } from './metadata-blocks.js';
import { BlockType, metadataBlock, writeStreamInfo } from './stream-info.js';

/** Options of a {@link FlacEncoder}. */
export interface FlacEncoderOptions extends MetadataOptions {
  /** The exact length, if it is known beforehand. Then even a pipe gets a complete header. */
  readonly totalFrames?: number | undefined;
}

const rules = { ...metadataRules, totalFrames: formatRules.totalFrames };

const [MOST_CHANNELS, HIGHEST_RATE] = [8, 655_350];
const STREAM_INFO_OFFSET = 8;

/**
 * Writes FLAC of 8, 16 or 24 bits; wider samples are rounded to 24. The length and the checksum of the whole are
 * filled in at the end, where the sink can do that.
 */
export class FlacEncoder extends Encoder {
  readonly #options: OptionsOf<typeof rules>;
  #createHash!: typeof createHash;

  constructor(options?: FlacEncoderOptions) {
    super('flac');
    this.#options = readOptions('FlacEncoder', options, rules);
  }

  override async handleSetup(): Promise<void> {
    this.#createHash = (await import('node:crypto')).createHash;
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const { sampleRate, channels, channelMask } = input;
    if (channels > MOST_CHANNELS || sampleRate > HIGHEST_RATE) {
      const problem = `FLAC holds up to ${MOST_CHANNELS} channels at ${HIGHEST_RATE} Hz, but the audio has ${channels} at ${sampleRate} Hz.`;
      throw new MediaError('UNSUPPORTED_AUDIO', { problem, fix: 'Write WAV, or convert it first.' });
    }
    const { bytes } = layoutOf(input.sampleFormat);
    if (bytes > 3)
      this.warn(
        'FORMAT_REDUCED',
        `${input.sampleFormat} samples are rounded to 24 bits, the most that it writes as flac.`,
      );
    const format = { ...input, sampleFormat: (['s8', 's16le'] as const).at(bytes - 1) ?? ('s24le' as const) };
    const info = { longestBlock: BLOCK_FRAMES, sampleRate, channels, bits: 8 * Math.min(bytes, 3), totalFrames: 0 };
    const unusual = channels > 2 && channelMask !== undefined && channelMask !== usualMask(channels);
    const [{ chapters }, dropped] = [this.#options, this.droppedMetadata];
    output.append(
      joinBytes([
        ascii('fLaC'),
        metadataBlock(
          BlockType.streamInfo,
          writeStreamInfo({ ...info, totalFrames: this.#options.totalFrames ?? 0 }),
          false,
        ),
        writeBlocks(this.#options, { ...info, channelMask: unusual ? channelMask : undefined }, dropped),
      ]),
    );

    const [frames, md5] = [new FrameWriter(info, output.append), this.#createHash('md5')];
    return {
      format,
      write(samples) {
        info.totalFrames += samples.length / frameBytes(format);
        md5.update(samples);
        frames.write(samples);
      },
      finish() {
        frames.finish();
        output.rewrite(STREAM_INFO_OFFSET, writeStreamInfo(info, md5.digest()));
        dropEnds(chapters, framesToTime(info.totalFrames, format), dropped);
      },
    };
  }
}
