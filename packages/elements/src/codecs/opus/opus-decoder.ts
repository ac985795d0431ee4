import {
  anyOf,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  readOptions,
  remoteStream,
  type StreamEvent,
  type StreamFormat,
  Time,
} from '@drumhead/core';
import { bytesOf } from '../../audio/frame-input.js';
import { framesToTime, rawAudio, timeToFrames } from '../../audio/raw-audio.js';
import { StampedOutput } from '../../audio/stamped-output.js';
import { type LostPacket, PacketLoss } from '../../packets/packet-loss.js';
import { LibopusDecoder, STEP_FRAMES } from './libopus.js';
import { type OpusPackets, opusChannelsRule, opusPackets } from './opus-packets.js';
import { MOST_FRAMES, OPUS_RATE, packetFrames } from './packet.js';
import { PACKET_FRAMES } from './packet-encoder.js';

/** Options of an {@link OpusDecoder}. */
export interface OpusDecoderOptions {
  /** Any packet decodes to either. By default as the format says, or stereo if it does not. */
  readonly channels?: 1 | 2 | undefined;
}

/** What an {@link OpusDecoder} tells its parent of each packet that it has made up for. */
export interface OpusDecoderNotification {
  readonly type: 'concealed';
  readonly time: Time;
  readonly duration: Time;
}

const RATE = { sampleRate: OPUS_RATE };
/** Of a loss that claims to be longer, the rest stays a gap in the timestamps. */
const LONGEST_CONCEALMENT = Time.seconds(10);

const inWholeSteps = (time: Time) => Math.round(timeToFrames(time, RATE) / STEP_FRAMES) * STEP_FRAMES;

/**
 * Turns Opus packets, one in each buffer, into `f32le` at 48 kHz. Timestamps are kept, and counted on where there are
 * none. It conceals each `PacketLoss` once the next packet has come, from that one's error correction if it has any.
 * Any other event, and the end of the stream, end that wait. A packet that is not valid is a loss, with one warning.
 */
export class OpusDecoder extends Filter {
  readonly input = this.inputPad({ accepts: anyOf(opusPackets(), remoteStream({ framing: 'packetized' })) });
  readonly output = this.outputPad({ accepts: rawAudio({ sampleFormat: 'f32le' }) });
  readonly #channels: 1 | 2 | undefined;
  readonly #stamped = new StampedOutput(this.output);
  #codec: LibopusDecoder | undefined;
  /** The loss that waits for the next packet. */
  #lost: LostPacket | undefined;
  /** The latest valid packet. */
  #last: { readonly header: number; readonly frames: number; readonly pts: Time | undefined } | undefined;
  #warned = false;

  constructor(options?: OpusDecoderOptions) {
    super();
    this.#channels = readOptions('OpusDecoder', options, { channels: opusChannelsRule }).channels;
  }

  override handleInit(): void {
    this.resourceGuard.register(() => this.#codec?.close());
  }

  override handleStreamFormat(_pad: InputPad, format: StreamFormat): void {
    const channels = this.#channels ?? ((format as OpusPackets).channels === 1 ? 1 : 2);
    if (channels === this.#codec?.channels) return;
    this.#conceal();
    this.#open(channels);
    this.#stamped.sendFormat({ type: 'rawAudio', sampleFormat: 'f32le', sampleRate: OPUS_RATE, channels });
  }

  override handleBuffer(_pad: InputPad, { payload, pts }: MediaBuffer): void {
    const packet = bytesOf(payload);
    this.#conceal({ payload: packet, pts });
    const frames = this.#codec?.decode(packet);
    if (!frames) {
      this.#loseDamaged(packet, pts);
      return;
    }
    this.#last = { header: packet[0], frames: packetFrames(packet), pts };
    this.#moveTo(pts);
    this.#stamped.send(frames.slice());
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    if (pad.direction === 'input' && !event.async) {
      this.#conceal();
      if (PacketLoss.is(event)) this.#lost = event;
    }
    super.handleEvent(pad, event);
  }

  /** It also forgets the audio from before, so that none of it is heard in a concealment. */
  override handleFlush(pad: InputPad): void {
    this.#lost = undefined;
    if (this.#codec) this.#open(this.#codec.channels);
    super.handleFlush(pad);
  }

  override handleEndOfStream(pad: InputPad): void {
    this.#conceal();
    super.handleEndOfStream(pad);
  }

  #open(channels: number): void {
    const previous = this.#codec;
    this.#codec = new LibopusDecoder(channels);
    previous?.close();
  }

  #moveTo(pts: Time | undefined): void {
    if (pts !== undefined) this.#stamped.shift(pts - this.#stamped.time);
  }

  #loseDamaged(packet: Uint8Array, pts: Time | undefined): void {
    // The length that it claims counts only if its header has the mode and the channels of the packet before.
    const claimed = this.#last && packet[0] >> 2 === this.#last.header >> 2 ? packetFrames(packet) : 0;
    this.#lost = { pts, duration: claimed > 0 ? framesToTime(claimed, RATE) : undefined };
    if (this.#warned) return;
    this.#warned = true;
    const at = Time.pretty(pts ?? this.#stamped.time);
    this.warn(
      'DAMAGED',
      `The packet at ${at} is not valid Opus. It is concealed as a lost one, as any others will be.`,
    );
  }

  #conceal(next?: MediaBuffer): void {
    const [codec, lost] = [this.#codec, this.#lost];
    this.#lost = undefined;
    if (!codec || !lost) return;
    this.#moveTo(lost.pts);
    const frames = this.#framesIn(lost, next);
    if (frames <= 0) return;
    const duration = framesToTime(frames, RATE);
    if (!this.output.started && lost.pts === undefined && next?.pts !== undefined) this.#moveTo(next.pts - duration);
    const notification: OpusDecoderNotification = { type: 'concealed', time: this.#stamped.time, duration };
    for (let left = frames; left > 0; ) {
      // The last piece is the longest, since only that one can come from error correction.
      const piece = left % MOST_FRAMES || MOST_FRAMES;
      left -= piece;
      this.#stamped.send(codec.conceal(piece, left === 0 ? next?.payload : undefined).slice());
    }
    this.notifyParent(notification);
  }

  /** The timestamps on both sides tell best how long a loss is, unless they include a pause of the sender. */
  #framesIn({ pts, duration }: LostPacket, next: MediaBuffer | undefined): number {
    if (next?.pts !== undefined && (pts ?? this.#last?.pts) !== undefined) {
      const between = inWholeSteps(next.pts - this.#stamped.time);
      if (between > 0 && between <= MOST_FRAMES) return between;
    }
    if (duration !== undefined) return inWholeSteps(duration < LONGEST_CONCEALMENT ? duration : LONGEST_CONCEALMENT);
    return this.#last?.frames || (next && packetFrames(next.payload)) || PACKET_FRAMES;
  }
}
