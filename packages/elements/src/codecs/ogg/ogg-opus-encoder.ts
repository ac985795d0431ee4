import { type OptionsOf, readOptions } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { threadsRule } from '../../values/threads.js';
import { ascii } from '../byte-reader.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import { opusCodec } from '../opus/opus-codec.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { OPUS_RATE } from '../opus/packet.js';
import { LOOK_AHEAD_FRAMES, type OpusOptions, opusRules, PACKET_FRAMES } from '../opus/packet-encoder.js';
import type { EncoderThreadOptions } from '../sections/encoder-threads.js';
import { dropEnds } from '../tags/chapters.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { writeComments } from '../tags/vorbis-comments.js';
import { PageWriter } from './pages.js';

/** Options of an {@link OggOpusEncoder}. */
export interface OggOpusEncoderOptions extends OpusOptions, MetadataOptions, EncoderThreadOptions {}

const rules = { ...opusRules, threads: threadsRule.optional(), ...metadataRules };

/** Half a second, which is also about the most that a recording loses if its process is killed. */
const PACKETS_PER_PAGE = 25;

/** Writes Ogg Opus, in mono or stereo at 48 kHz. The length is exact, also through a pipe. */
export class OggOpusEncoder extends Encoder {
  readonly #options: OptionsOf<typeof rules>;

  constructor(options?: OggOpusEncoderOptions) {
    super('opus');
    this.#options = readOptions('OggOpusEncoder', options, rules);
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const format = this.stereoAt([OPUS_RATE], input, 's16le');
    const codec = opusCodec({ ...this.#options, channels: format.channels });
    const pages = new PageWriter();
    const head = opusHeadOf(format.channels, { preSkip: LOOK_AHEAD_FRAMES, inputRate: input.sampleRate });
    output.append(pages.write([head], 0));
    const [{ chapters }, dropped] = [this.#options, this.droppedMetadata];
    output.append(pages.write([joinBytes([ascii('OpusTags'), writeComments(this.#options, dropped)])], 0));

    const page: Uint8Array[] = [];
    let [received, encoded] = [0, 0];
    const stream = this.encodePackets(codec, this.#options.threads, {
      take(packets) {
        for (const packet of packets) {
          // A full page waits for the next packet, so that the last page, which trims the end, is never empty.
          if (page.length === PACKETS_PER_PAGE) output.append(pages.write(page.splice(0), encoded));
          page.push(packet);
          encoded += PACKET_FRAMES;
        }
      },
      finish: () => output.append(pages.write(page, received + LOOK_AHEAD_FRAMES, true)),
    });
    return {
      format,
      write(frames) {
        received += frames.length / frameBytes(format);
        stream.write(frames);
      },
      finish() {
        stream.end(Math.ceil((received + LOOK_AHEAD_FRAMES) / PACKET_FRAMES));
        dropEnds(chapters, framesToTime(received, format), dropped);
      },
    };
  }
}
