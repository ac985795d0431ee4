import {
  type CallbackResult,
  type InputPad,
  MarkReached,
  type OptionsOf,
  type OutputPad,
  option,
  PlaybackMark,
  readOptions,
  type StreamEvent,
  type Time,
} from '@drumhead/core';
import { HeldMarks } from '../../audio/held-marks.js';
import { ProcessFilter } from '../../audio/process-filter.js';
import { frameBytes, framesToTime, type RawAudio, rawAudio } from '../../audio/raw-audio.js';
import { convert } from '../../dsp/converter.js';
import type { PcmFormat, Process } from '../../dsp/process.js';
import { inBlocks } from '../encoder.js';
import { opusChannelsRule, opusPackets } from './opus-packets.js';
import { OPUS_RATE } from './packet.js';
import { LOOK_AHEAD_FRAMES, type OpusOptions, OpusPacketEncoder, opusRules, PACKET_FRAMES } from './packet-encoder.js';

/** Options of an {@link OpusEncoder}. */
export interface OpusEncoderOptions extends OpusOptions {
  /** By default mono stays mono, and anything else becomes stereo. */
  readonly channels?: 1 | 2 | undefined;
  /**
   * The share of packets that the network is expected to lose, from 0 (the default) to 1. Above 0, the audio is coded
   * as speech, and a packet also carries a coarse copy of the one before it, within the same bit rate.
   */
  readonly expectedLoss?: number | undefined;
  /** Makes most packets of a pause one or two bytes long. A sender may leave those out. By default false. */
  readonly dtx?: boolean | undefined;
}

const rules = {
  ...opusRules,
  channels: opusChannelsRule,
  expectedLoss: option.number({ min: 0, max: 1 }).default(0),
  dtx: option.boolean().default(false),
};

interface Stream {
  readonly format: PcmFormat;
  readonly codec: OpusPacketEncoder;
  blocks: ReturnType<typeof inBlocks>;
}

/**
 * Turns any raw audio into Opus packets of 20 ms. Each has the timestamp of the audio that went into it; the codec
 * plays that 6.5 ms later. At an `EndOfSegment` and at the end, silence is added until all of the input has come out.
 * Later timestamps move by that silence, so that packets never overlap, until a gap in the input makes up for it.
 */
export class OpusEncoder extends ProcessFilter {
  readonly input = this.inputPad({ accepts: rawAudio() });
  readonly output = this.outputPad({ accepts: opusPackets() });
  readonly #options: OptionsOf<typeof rules>;
  readonly #marks = new HeldMarks((mark) => this.output.sendEvent(mark));
  #stream: Stream | undefined;
  #pts: Time = 0n;
  /** How far the silence that was added has moved the timestamps. */
  #added: Time = 0n;
  /** Whether audio has gone in since silence was last added. */
  #holdsAudio = false;

  constructor(options?: OpusEncoderOptions) {
    super();
    this.#options = readOptions('OpusEncoder', options, rules);
  }

  /** Holds a `PlaybackMark` until the packet with the audio before it has left, and passes other events on. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'input' && PlaybackMark.is(event))
      return this.#marks.add(event, pad.ended ? 0 : this.#heldFrames);
    const isAnswer = pad.direction === 'output' && MarkReached.is(event);
    return super.handleEvent(pad, isAnswer ? this.#marks.translate(event, OPUS_RATE) : event);
  }

  /** @internal */
  protected open(input: RawAudio, flushed: boolean): Process {
    const stream = this.#stream ?? this.#begin(this.#options.channels ?? (input.channels === 1 ? 1 : 2));
    this.#stream = stream;
    if (flushed) {
      stream.blocks = this.#blocksFor(stream.format, stream.codec);
      this.#marks.clear();
      this.#holdsAudio = false;
      [this.#pts, this.#added] = [this.inputTime, 0n];
    }
    return convert(input, stream.format, (frames) => {
      this.#holdsAudio ||= frames.length > 0;
      stream.blocks.write(frames);
    });
  }

  /** @internal */
  protected override handleTimeJump(by: Time): void {
    const madeUp = by > 0n && by < this.#added ? by : this.#added;
    this.#added -= madeUp;
    this.#pts += by - madeUp;
  }

  /** @internal */
  protected override handleSegmentDrained(): void {
    this.#pushOut();
  }

  /** @internal */
  protected override handleDrained(): void {
    this.#pushOut();
  }

  /** How many frames of packets it takes to get out all the audio that has come in. */
  get #heldFrames(): number {
    const [stream, owed] = [this.#stream, this.process?.owedFrames ?? 0];
    if (!stream || (!this.#holdsAudio && owed === 0)) return 0;
    return owed + stream.blocks.rest().length / frameBytes(stream.format) + LOOK_AHEAD_FRAMES;
  }

  #begin(channels: 1 | 2): Stream {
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
      this.#marks.onOutput(PACKET_FRAMES);
    });
  }

  #pushOut(): void {
    if (this.#stream && this.#holdsAudio) {
      const { format, blocks } = this.#stream;
      const waiting = blocks.rest().length / frameBytes(format);
      const silence = Math.ceil((waiting + LOOK_AHEAD_FRAMES) / PACKET_FRAMES) * PACKET_FRAMES - waiting;
      blocks.write(new Uint8Array(silence * frameBytes(format)));
      this.#added += framesToTime(silence, format);
      this.#holdsAudio = false;
    }
    this.#marks.passAll();
  }
}
