import {
  type AcceptedFormats,
  type AmountUnit,
  anyOf,
  EndOfSegment,
  type EndOfStreamDetails,
  Filter,
  FormatError,
  type InputPad,
  LinkError,
  type MediaBuffer,
  type OnRequestPad,
  type OptionsOf,
  type OutputPad,
  option,
  type PadId,
  PlaybackMark,
  readOptions,
  remoteStream,
  type StreamEvent,
  type StreamFormat,
  type Time,
} from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import { GapWarning } from '../audio/gap-warning.js';
import { checkFormat, formatRules, type RawAudio, rawAudio, timeToFrames, toRawAudio } from '../audio/raw-audio.js';
import { joinBytes } from '../dsp/bytes.js';
import { copyChannel, silenceOf } from '../dsp/interleave.js';
import { MOST_CHANNELS } from '../dsp/process.js';
import { layoutOf } from '../dsp/sample-format.js';
import { MarkAnswers } from './mark-answers.js';
import { inputRules } from './options.js';
import { SegmentEnds } from './segment-ends.js';

/** Options of an {@link AudioInterleaver}. */
export interface AudioInterleaverOptions {
  /** For each channel of the output, the id of its input. */
  readonly order: readonly PadId[];
  /** The format of every input. By default that of the first to send one; it is needed for unparsed bytes. */
  readonly inputStreamFormat?: (Omit<RawAudio, 'type'> & { readonly type?: 'rawAudio' }) | undefined;
  /** By default 2048. */
  readonly framesPerBuffer?: number | undefined;
}

export const orderRule = option.custom<readonly PadId[]>(
  `a list of 1 to ${MOST_CHANNELS} different pad ids`,
  (value) =>
    Array.isArray(value) && value.length >= 1 && value.length <= MOST_CHANNELS && new Set(value).size === value.length,
);

const rules = {
  order: orderRule,
  inputStreamFormat: option.object({ ...formatRules, channels: option.oneOf([1]) }).optional(),
  framesPerBuffer: option.integer({ min: 1, max: 2 ** 20 }).default(2048),
};

type Pad = InputPad<RawAudio, { readonly offset: Time }, { readonly offset?: Time }>;

/** What is waiting on one input: frames of silence, and then bytes. */
interface Lane {
  silence: number;
  bytes: Uint8Array;
  ended: boolean;
  /** How many frames of its audio have been sent. */
  sent: number;
  readonly marks: MarkAnswers;
}

/**
 * Makes one stream of several channels from mono inputs of one format, changing no sample. An input may have an
 * `offset`, and one that has ended is filled up with silence. The output has no timestamps.
 */
export class AudioInterleaver extends Filter {
  readonly input: OnRequestPad<Pad>;
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'manual' });
  readonly #options: OptionsOf<typeof rules>;
  readonly #lanes = new Map<InputPad, Lane>();
  readonly #segmentEnds = new SegmentEnds();
  readonly #gaps = new GapWarning(this);
  #position = 0;
  #format: RawAudio | undefined;
  #unit: AmountUnit = 'buffers';

  constructor(options: AudioInterleaverOptions) {
    super();
    this.#options = readOptions('AudioInterleaver', options, rules);
    const mono: AcceptedFormats<RawAudio> = rawAudio({ channels: 1 });
    this.input = this.inputPad({
      accepts: this.#options.inputStreamFormat ? (anyOf(mono, remoteStream()) as typeof mono) : mono,
      availability: 'onRequest',
      flowControl: 'manual',
      demandUnit: 'bytes',
      options: (given: { readonly offset?: Time }) => readOptions('An input', given, { offset: inputRules.offset }),
    });
  }

  override handlePadAdded({ id }: InputPad): void {
    if (this.playback !== 'playing') return;
    const problem = `Input ${id} was linked while it plays, but its channels are fixed.`;
    throw new LinkError('INPUTS_MISMATCH', { problem, fix: 'Link all inputs in the spec that adds it.' });
  }

  override handlePadRemoved(pad: InputPad): void {
    this.#lanes.get(pad)?.marks.close();
  }

  override handlePlaying(): void {
    const { order, inputStreamFormat } = this.#options;
    const missing = order.filter((id) => !this.input.get(id));
    const extra = [...this.input].map(({ id }) => id).filter((id) => !order.includes(id as PadId));
    if (missing.length + extra.length > 0) {
      const problem = `Its inputs do not match its order. Missing: ${JSON.stringify(missing)}. Not in the order: ${JSON.stringify(extra)}.`;
      throw new LinkError('INPUTS_MISMATCH', { problem, fix: "Give each link its id: .viaIn('input', { id })." });
    }
    for (const pad of order.map((id) => this.input.get(id) as Pad))
      this.#lanes.set(pad, {
        silence: 0,
        bytes: new Uint8Array(0),
        ended: false,
        sent: 0,
        marks: new MarkAnswers(pad),
      });
    if (inputStreamFormat) this.#start(toRawAudio(inputStreamFormat));
  }

  #start(format: RawAudio): void {
    this.#format = format;
    for (const [pad, lane] of this.#lanes) lane.silence = timeToFrames((pad as Pad).options.offset, format);
    this.output.sendFormat(toRawAudio({ ...format, channels: this.#lanes.size, channelMask: undefined }));
  }

  override handleStreamFormat({ name, id }: InputPad, received: StreamFormat): void {
    if (received.type !== 'rawAudio') return;
    const format = received as RawAudio;
    checkFormat(format, name);
    const { sampleFormat, sampleRate } = this.#format ?? format;
    if (format.sampleFormat !== sampleFormat || format.sampleRate !== sampleRate) {
      const problem = `Input ${id} is ${format.sampleFormat} at ${format.sampleRate} Hz, but the others are ${sampleFormat} at ${sampleRate} Hz.`;
      throw new FormatError('FORMAT_REJECTED', {
        problem,
        fix: 'Put an AudioConverter before it.',
        pad: `${name}:${id}`,
      });
    }
    if (!this.#format) this.#start(format);
    this.#advance();
  }

  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    const { payload } = buffer;
    if (pad.streamFormat?.type === 'rawAudio') this.#gaps.check(pad, buffer);
    this.#update(pad, ({ bytes }) => ({
      bytes: bytes.length > 0 ? joinBytes([bytes, bytesOf(payload)]) : bytesOf(payload),
    }));
  }

  override handleFlush(pad: InputPad): void {
    const lane = this.#lanes.get(pad);
    lane?.marks.flush(lane.sent, this.#format);
    this.#segmentEnds.forget(pad);
    this.#gaps.reset(pad);
    this.#update(pad, () => ({ bytes: new Uint8Array(0) }));
  }

  override handleEndOfStream(pad: InputPad, { reason }: EndOfStreamDetails): void {
    if (reason !== 'terminated') this.#update(pad, () => ({ ended: true }));
  }

  /** Events go no further, except the end of a segment that all inputs end together. */
  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): void {
    const lane = pad.direction === 'input' && this.#lanes.get(pad);
    if (!lane) return;
    const held = Math.floor(lane.bytes.length / this.#width);
    if (PlaybackMark.is(event)) lane.marks.add(event, lane.sent + held);
    else if (EndOfSegment.is(event)) this.#segmentEnds.add(pad, this.#position + lane.silence + held);
    this.#advance();
  }

  override handleStopRequest(): void {}

  override handleDemand(_pad: OutputPad, _size: number, unit: AmountUnit): void {
    this.#unit = unit;
    this.#advance();
  }

  /** The bytes in one sample. */
  get #width(): number {
    return layoutOf(this.#format?.sampleFormat ?? 'u8').bytes;
  }

  #update(pad: InputPad, change: (lane: Lane) => Partial<Lane>): void {
    const lane = this.#lanes.get(pad);
    if (lane) Object.assign(lane, change(lane));
    this.#advance();
  }

  #advance(): void {
    const { output } = this;
    const { framesPerBuffer } = this.#options;
    const lanes = [...this.#lanes.values()];
    const width = this.#width;
    const framesIn = ({ silence, bytes }: Lane) => silence + Math.floor(bytes.length / width);
    const ready = () =>
      Math.min(
        framesPerBuffer,
        this.#segmentEnds.framesFrom(this.#position),
        Math.max(...lanes.map(framesIn)),
        ...lanes.filter(({ ended }) => !ended).map(framesIn),
      );
    if (output.ended) return;
    for (;;) {
      const sounding = [...this.#lanes].filter(([, lane]) => !lane.ended || framesIn(lane) > 0).map(([pad]) => pad);
      if (this.#segmentEnds.reach(this.#position, sounding)) output.sendEvent(EndOfSegment());
      if (!this.#format || output.room <= 0 || ready() <= 0) break;
      output.send({ payload: this.#interleave(lanes, ready(), this.#format) });
    }
    for (const { marks, sent } of lanes) marks.answer(sent, this.#format);
    if (lanes.every((lane) => lane.ended && framesIn(lane) === 0)) output.end();

    const wanted =
      this.#unit === 'bytes'
        ? Math.ceil(output.room / lanes.length / width)
        : Math.min(output.room, 8) * framesPerBuffer;
    for (const [pad, lane] of this.#format ? this.#lanes : []) {
      if (!lane.ended) pad.demand(Math.max((wanted - lane.silence) * width - lane.bytes.length, 0));
    }
  }

  #interleave(lanes: readonly Lane[], frames: number, { sampleFormat }: RawAudio): Uint8Array {
    const layout = layoutOf(sampleFormat);
    const payload = silenceOf(layout, frames * lanes.length);
    for (const [channel, lane] of lanes.entries()) {
      const silent = Math.min(lane.silence, frames);
      const count = Math.min(frames - silent, Math.floor(lane.bytes.length / layout.bytes));
      copyChannel(
        lane.bytes,
        1,
        payload.subarray((silent * lanes.length + channel) * layout.bytes),
        lanes.length,
        count,
        layout.bytes,
      );
      lane.silence -= silent;
      lane.sent += count;
      lane.bytes = lane.bytes.subarray(count * layout.bytes);
    }
    this.#position += frames;
    return payload;
  }
}
