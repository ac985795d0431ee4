import {
  type AcceptedFormats,
  anyOf,
  Filter,
  formatOf,
  type InputPad,
  type MediaBuffer,
  type OptionsOf,
  option,
  readOptions,
  remoteStream,
  type StreamFormat,
  type Time,
} from '@drumhead/core';
import { bytesOf } from '../../audio/frame-input.js';
import { ProcessFilter } from '../../audio/process-filter.js';
import { frameBytes, framesToTime, type RawAudio, rawAudio } from '../../audio/raw-audio.js';
import { StampedOutput } from '../../audio/stamped-output.js';
import { convert } from '../../dsp/converter.js';
import type { PcmFormat, Process } from '../../dsp/process.js';
import { inBlocks } from '../encoder.js';
import { interleave } from '../planes.js';
import { OPUS_RATE, OpusPacketDecoder } from './packet-decoder.js';
import { LOOK_AHEAD_FRAMES, type OpusOptions, OpusPacketEncoder, opusRules, PACKET_FRAMES } from './packet-encoder.js';

/** Bare Opus packets, one in each buffer, as WebRTC and Discord carry them. */
export interface OpusPackets {
  readonly type: 'opus';
  readonly channels: 1 | 2;
}

/** Accepts bare Opus packets. */
export function opusPackets(): AcceptedFormats<OpusPackets> {
  return formatOf<OpusPackets>('opus', {}, ({ type }) =>
    type === 'rawAudio' ? 'Put an OpusEncoder between them.' : 'For a file, use a Decoder.',
  );
}

/** Options of an {@link OpusEncoder}. */
export interface OpusEncoderOptions extends OpusOptions {
  /** By default mono stays mono, and anything else becomes stereo. */
  readonly channels?: 1 | 2 | undefined;
}

const channelsRule = option.oneOf([1, 2]).optional();
const encoderRules = { ...opusRules, channels: channelsRule };

/**
 * Turns any raw audio into Opus packets of 20 ms. Each has the timestamp of the audio that went into it; the codec
 * plays that 6.5 ms later. At the end, silence is added until all of the input has come out.
 */
export class OpusEncoder extends ProcessFilter {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly output = this.outputPad({ accepts: opusPackets() });
  readonly #options: OptionsOf<typeof encoderRules>;
  #stream:
    | { readonly format: PcmFormat; readonly codec: OpusPacketEncoder; blocks: ReturnType<typeof inBlocks> }
    | undefined;
  #pts: Time = 0n;

  constructor(options?: OpusEncoderOptions) {
    super();
    this.#options = readOptions('OpusEncoder', options, encoderRules);
  }

  /** @internal */
  protected open(input: RawAudio, flushed: boolean): Process {
    const stream = this.#stream ?? this.#begin(this.#options.channels ?? (input.channels === 1 ? 1 : 2));
    this.#stream = stream;
    if (flushed) {
      stream.blocks = this.#blocksFor(stream.format, stream.codec);
      this.#pts = this.inputTime;
    }
    return convert(input, stream.format, (frames) => stream.blocks.write(frames));
  }

  #begin(channels: 1 | 2) {
    const format: PcmFormat = { sampleFormat: 's16le', sampleRate: OPUS_RATE, channels };
    const codec = new OpusPacketEncoder(channels, this.#options);
    this.resourceGuard.register(() => codec.close());
    this.output.sendFormat({ type: 'opus', channels });
    return { format, codec, blocks: this.#blocksFor(format, codec) };
  }

  #blocksFor(format: PcmFormat, codec: OpusPacketEncoder) {
    return inBlocks(PACKET_FRAMES * frameBytes(format), (block) => {
      this.output.send({ payload: codec.encode(block), pts: this.#pts });
      this.#pts += framesToTime(PACKET_FRAMES, format);
    });
  }

  /** @internal */
  protected override handleTimeJump(by: Time): void {
    this.#pts += by;
  }

  /** @internal */
  protected override handleDrained(): void {
    if (!this.#stream || !this.input.started) return;
    const { format, blocks } = this.#stream;
    blocks.write(new Uint8Array((LOOK_AHEAD_FRAMES + PACKET_FRAMES - 1) * frameBytes(format)));
  }
}

/** Options of an {@link OpusDecoder}. */
export interface OpusDecoderOptions {
  /** Any packet decodes to either. By default as the format says, or stereo if it does not. */
  readonly channels?: 1 | 2 | undefined;
}

/**
 * Turns Opus packets, one in each buffer, into `f32le` at 48 kHz. Timestamps are kept, and counted on where there are
 * none. A damaged packet becomes silence, with one warning.
 */
export class OpusDecoder extends Filter {
  readonly input = this.inputPad({ accepts: anyOf(opusPackets(), remoteStream({ framing: 'packetized' })) });
  readonly output = this.outputPad({ accepts: rawAudio({ sampleFormat: 'f32le' }) });
  readonly #channels: 1 | 2 | undefined;
  readonly #stamped = new StampedOutput(this.output);
  #codec: OpusPacketDecoder | undefined;
  #warned = false;

  constructor(options?: OpusDecoderOptions) {
    super();
    this.#channels = readOptions('OpusDecoder', options, { channels: channelsRule }).channels;
  }

  override handleInit(): void {
    this.resourceGuard.register(() => this.#codec?.close());
  }

  override async handleStreamFormat(_pad: InputPad, format: StreamFormat): Promise<void> {
    const channels = this.#channels ?? ((format as OpusPackets).channels === 1 ? 1 : 2);
    if (channels === this.output.streamFormat?.channels) return;
    const codec = await OpusPacketDecoder.open({
      channels,
      streamCount: 1,
      coupledStreamCount: channels - 1,
      channelMappingTable: [0, 1].slice(0, channels),
    });
    this.#codec?.close();
    this.#codec = codec;
    this.#stamped.sendFormat({ type: 'rawAudio', sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels });
  }

  override handleBuffer(_pad: InputPad, { payload, pts }: MediaBuffer): void {
    const planes = this.#codec?.decode(bytesOf(payload), () => this.#warnOfDamage());
    if (pts !== undefined) this.#stamped.shift(pts - this.#stamped.time);
    if (planes) this.#stamped.send(interleave(planes, 0, planes[0].length));
  }

  #warnOfDamage(): void {
    if (!this.#warned)
      this.warn('DAMAGED', 'A packet is not valid Opus. It is replaced by silence, as any others will be.');
    this.#warned = true;
  }
}
