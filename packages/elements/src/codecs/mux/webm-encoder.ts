import { type OptionsOf, readOptions } from '@drumhead/core';
import type { RawAudio } from '../../audio/raw-audio.js';
import { threadsRule } from '../../values/threads.js';
import type { ByteOutput } from '../encoder.js';
import { opusCodec } from '../opus/opus-codec.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { OPUS_RATE } from '../opus/packet.js';
import { LOOK_AHEAD_FRAMES, type OpusOptions, opusRules, PACKET_FRAMES } from '../opus/packet-encoder.js';
import type { EncoderThreadOptions } from '../sections/encoder-threads.js';
import { type MetadataOptions, MOST_TAG_BYTES, metadataRules, tagsWithin } from '../tags/metadata.js';
import { ContainerEncoder, type OpenCodec } from './container-encoder.js';
import type { Muxer, SoundTrack, VideoTrack } from './muxer.js';
import { WebmMuxer } from './webm-muxer.js';

/** Options of a {@link WebmEncoder}. */
export interface WebmEncoderOptions extends OpusOptions, MetadataOptions, EncoderThreadOptions {}

const rules = { ...opusRules, threads: threadsRule.optional(), ...metadataRules };

/** 7 ms. Chromium rounds the priming to whole milliseconds, and would cut off the audio that makes up the difference. */
const PRIMING_FRAMES = 336;

/**
 * Writes Opus in WebM, in mono or stereo at 48 kHz. The length is exact, also through a pipe. The duration and the cues,
 * by which players seek, are filled in at the end, where the sink can do that. WebM holds no cover art.
 */
export class WebmEncoder extends ContainerEncoder {
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: WebmEncoderOptions) {
    super('webm');
    this.#options = readOptions('WebmEncoder', options, rules);
  }

  /** @internal */
  protected openCodec(input: RawAudio): OpenCodec {
    const format = this.stereoAt([OPUS_RATE], input, 's16le');
    const setup = opusHeadOf(format.channels, { preSkip: PRIMING_FRAMES, inputRate: input.sampleRate });
    return {
      codec: opusCodec({ ...this.#options, channels: format.channels }),
      track: { ...format, packetFrames: PACKET_FRAMES, primingFrames: PRIMING_FRAMES, setup },
      silentFrames: PRIMING_FRAMES - LOOK_AHEAD_FRAMES,
      threads: this.#options.threads,
    };
  }

  /** @internal */
  protected openMuxer(output: ByteOutput, sound: SoundTrack, video: VideoTrack | undefined): Muxer {
    if (this.#options.pictures.length > 0) this.droppedMetadata.add('the cover art');
    const tags = tagsWithin(this.#options.tags, MOST_TAG_BYTES - 256, this.droppedMetadata);
    return new WebmMuxer(output, sound, video, { ...this.#options, tags });
  }
}
