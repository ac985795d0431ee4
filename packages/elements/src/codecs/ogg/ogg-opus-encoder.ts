import { type OptionsOf, readOptions } from '@drumhead/core';
import { frameBytes, framesToTime, type RawAudio } from '../../audio/raw-audio.js';
import { joinBytes } from '../../dsp/bytes.js';
import { ascii } from '../byte-reader.js';
import { type ByteOutput, Encoder, type Encoding, inBlocks } from '../encoder.js';
import { opusHeadOf } from '../opus/opus-head.js';
import { OPUS_RATE } from '../opus/packet.js';
import {
  LOOK_AHEAD_FRAMES,
  type OpusOptions,
  OpusPacketEncoder,
  opusRules,
  PACKET_FRAMES,
} from '../opus/packet-encoder.js';
import { dropEnds } from '../tags/chapters.js';
import { type MetadataOptions, metadataRules } from '../tags/metadata.js';
import { writeComments } from '../tags/vorbis-comments.js';
import { PageWriter } from './pages.js';

/** Options of an {@link OggOpusEncoder}. */
export interface OggOpusEncoderOptions extends OpusOptions, MetadataOptions {}

const rules = { ...opusRules, ...metadataRules };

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
    const codec = new OpusPacketEncoder(format.channels, this.#options);
    this.resourceGuard.register(() => codec.close());
    const pages = new PageWriter();
    const head = opusHeadOf(format.channels, { preSkip: LOOK_AHEAD_FRAMES, inputRate: input.sampleRate });
    output.append(pages.write([head], 0));
    const [{ chapters }, dropped] = [this.#options, this.droppedMetadata];
    output.append(pages.write([joinBytes([ascii('OpusTags'), writeComments(this.#options, dropped)])], 0));

    const packets: Uint8Array[] = [];
    let [received, encoded] = [0, 0];
    const blocks = inBlocks(PACKET_FRAMES * frameBytes(format), (block) => {
      // A full page waits for the next packet, so that the last page, which trims the end, is never empty.
      if (packets.length === PACKETS_PER_PAGE) output.append(pages.write(packets.splice(0), encoded));
      packets.push(codec.encode(block));
      encoded += PACKET_FRAMES;
    });
    return {
      format,
      write(frames) {
        received += frames.length / frameBytes(format);
        blocks.write(frames);
      },
      finish() {
        const end = received + LOOK_AHEAD_FRAMES;
        blocks.write(new Uint8Array((Math.ceil(end / PACKET_FRAMES) * PACKET_FRAMES - received) * frameBytes(format)));
        output.append(pages.write(packets, end, true));
        dropEnds(chapters, framesToTime(received, format), dropped);
      },
    };
  }
}
