import { readOptions } from '@drumhead/core';
import { framesToTime } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { AAC_RATES } from '../aac/config.js';
import { type AacOptions, aacRules } from '../aac/packet-encoder.js';
import type { ByteOutput } from '../encoder.js';
import { type Metadata, type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { correctedId3, writeId3 } from '../tags/write-id3.js';
import { AacFileEncoder } from './aac-file-encoder.js';
import type { Muxer, SoundTrack } from './muxer.js';

/** Options of an {@link AdtsEncoder}. */
export interface AdtsEncoderOptions extends AacOptions, MetadataOptions {}

const rules = { ...aacRules, ...metadataRules };

const HEADER_BYTES = 7;

/** A packet of AAC-LC behind its header, which has no checksum and marks the bit rate as variable. */
function adtsFrame(packet: Uint8Array, { sampleRate, channels }: SoundTrack): Uint8Array {
  const length = HEADER_BYTES + packet.length;
  const header = Uint8Array.of(
    0xff,
    0xf1,
    0x40 | (AAC_RATES.indexOf(sampleRate) << 2),
    (channels << 6) | (length >> 11),
    length >> 3,
    (length << 5) | 0x1f,
    0xfc,
  );
  return joinBytes([header, packet]);
}

/**
 * Writes an `.aac` file: AAC-LC in ADTS frames, in mono or stereo at up to 96 kHz, behind an ID3 tag if there is
 * metadata. ADTS cannot mark padding, so 1,024 frames of silence come before the audio, and up to 1,023 after it.
 */
export class AdtsEncoder extends AacFileEncoder {
  readonly #metadata: Metadata;

  constructor(options?: AdtsEncoderOptions) {
    const { bitrateKbps, ...metadata } = readOptions('AdtsEncoder', options, rules);
    super('aac', bitrateKbps);
    this.#metadata = metadata;
  }

  /** @internal */
  protected openMuxer(output: ByteOutput, sound: SoundTrack): Muxer {
    output.append(writeId3(this.#metadata, this.droppedMetadata));
    let totalFrames = 0;
    return {
      addSound(packet, frames) {
        totalFrames += frames;
        output.append(adtsFrame(packet, sound));
      },
      finish: () => {
        const corrected = correctedId3(this.#metadata, framesToTime(totalFrames - sound.primingFrames, sound));
        if (corrected) output.rewrite(0, corrected);
      },
    };
  }
}
