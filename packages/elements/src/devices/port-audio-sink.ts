import {
  type EndOfStreamDetails,
  type InputPad,
  type MediaBuffer,
  type OptionsOf,
  option,
  readOptions,
  Sink,
  Time,
} from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import {
  checkFormat,
  frameBytes,
  framesToTime,
  type RawAudio,
  rawAudio,
  samePcm,
  timeToFrames,
} from '../audio/raw-audio.js';
import { convert } from '../dsp/converter.js';
import type { Process } from '../dsp/process.js';
import { layoutOf } from '../dsp/sample-format.js';
import { checked } from '../effects/effect.js';
import { DeviceProcess, deviceRule } from './device-process.js';
import type { AudioDevice, DeviceFormat, Report } from './messages.js';

/** Options of a {@link PortAudioSink}. */
export interface PortAudioSinkOptions {
  /** An id or a name from {@link listDevices}, or a part of a name. By default the system's own choice. */
  readonly device?: string | number | undefined;
  /** How much it keeps ready for the device, and so how long the host may be busy without a gap. By default 100 ms. */
  readonly latency?: Time | undefined;
}

const rules = {
  device: deviceRule,
  latency: option.time({ min: Time.milliseconds(20), max: Time.seconds(10) }).default(Time.milliseconds(100)),
};

/** The reports come with the jitter of two event loops, so the clock hears of them only this often. */
const CLOCK_STEP = Time.seconds(1);

/** Plays through a speaker. It ends once the last frame has been heard, and falls silent at once if it is terminated. */
export class PortAudioSink extends Sink {
  readonly input = this.inputPad({
    accepts: rawAudio(),
    flowControl: 'manual',
    demandUnit: 'bytes',
    targetQueueSize: 1,
    toiletCapacity: 2 ** 21,
  });
  /** The device's pace. Make it the `clockProvider` where a live mixer or a `Realtimer` feeds it. */
  readonly clock = this.declareClock({ window: Time.minutes(1) });
  readonly #options: OptionsOf<typeof rules>;
  #process!: DeviceProcess;
  #device!: AudioDevice;
  #format: DeviceFormat | undefined;
  #stream: { readonly frames: FrameInput; converter: Process } | undefined;
  /** In the device's frames: what it has yet to take, what it has played, and what has passed since the clock's step. */
  #queued = 0;
  #played = 0;
  #unclocked = 0;
  #peak = 0;
  #paused = false;

  constructor(options?: PortAudioSinkOptions) {
    super();
    this.#options = readOptions('PortAudioSink', options, rules);
  }

  /** How much of its input has gone to the device. */
  get position(): Time {
    return this.#format ? framesToTime(this.#played, this.#format) : 0n;
  }

  /** The level of what is being played, for a meter: its peak, falling by 20 dB a second. */
  get peakDb(): number {
    return 20 * Math.log10(this.#peak);
  }

  /** While this is set it plays silence, and loses nothing. */
  get paused(): boolean {
    return this.#paused;
  }

  set paused(value: boolean) {
    this.#paused = checked(this, 'paused', option.boolean(), value);
    if (this.#format) this.#process.send({ type: 'pause', paused: value });
  }

  override handleInit(): void {
    this.setLatency(this.#options.latency);
  }

  override async handleSetup(): Promise<void> {
    const process = await DeviceProcess.start(this.signal);
    this.resourceGuard.register(() => this.#stream?.converter.close());
    this.resourceGuard.register(() => process.close());
    process.listener = (report) => (report instanceof Error ? this.crash(report) : this.#hear(report));
    this.#process = process;
    this.#device = process.choose(this.#options.device, 'output');
  }

  override async handleStreamFormat({ name }: InputPad, format: RawAudio): Promise<void> {
    checkFormat(format, name);
    if (samePcm(this.#stream?.frames.format, format)) return;
    const device = this.#format ?? (await this.#open(format));
    this.#finishStream();
    this.#stream = { frames: new FrameInput(format), converter: this.#converterFor(format, device) };
    this.#request();
  }

  /** The stream's own format if the device takes it, so that no bit changes, and else the plainest that it might. */
  async #open({ sampleFormat, sampleRate, channels }: RawAudio): Promise<DeviceFormat> {
    const { bytes, float } = layoutOf(sampleFormat);
    const { id, outputChannels, defaultSampleRate } = this.#device;
    const own = {
      sampleFormat: float ? 'f32le' : bytes > 2 ? 's32le' : 's16le',
      sampleRate,
      channels: Math.min(channels, outputChannels),
    } as const;
    const plain = {
      sampleFormat: 's16le',
      sampleRate: defaultSampleRate,
      channels: Math.min(2, outputChannels),
    } as const;
    const formats = [own, plain];
    this.#process.send({
      type: 'play',
      device: id,
      formats,
      cushionSeconds: Time.asSeconds(this.#options.latency) / 2,
    });
    this.#format = (await this.#process.expect('opened')).format;
    this.paused = this.#paused;
    return this.#format;
  }

  #converterFor(format: RawAudio, device: DeviceFormat): Process {
    return convert(format, device, (bytes) => {
      this.#queued += bytes.length / frameBytes(device);
      // A view would be sent with all of the memory that it lies in.
      this.#process.send({ type: 'frames', bytes: new Uint8Array(bytes) });
    });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer): void {
    for (const frames of this.#stream?.frames.push(buffer) ?? []) this.#stream?.converter.write(frames);
    this.#request();
  }

  override handleFlush(): void {
    if (!this.#stream || !this.#format) return;
    this.#stream.frames.clear();
    this.#stream.converter.close();
    this.#stream.converter = this.#converterFor(this.#stream.frames.format as RawAudio, this.#format);
    this.#process.send({ type: 'flush' });
  }

  override async handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): Promise<void> {
    if (reason !== 'terminated' && this.#format) {
      this.#finishStream();
      this.#process.send({ type: 'end' });
      await this.#process.expect('ended');
    }
    await this.#process.close();
  }

  #finishStream(): void {
    this.#stream?.frames.finish(this);
    this.#stream?.converter.finish();
    this.#stream?.converter.close();
  }

  #hear(report: Report): void {
    if (report.type !== 'progress' || !this.#format) return;
    const { sampleRate } = this.#format;
    this.#queued -= report.played + report.discarded;
    this.#played += report.played;
    this.#peak = Math.max(report.peak, this.#peak * 10 ** (-report.frames / sampleRate));
    this.#unclocked += report.frames;
    if (framesToTime(this.#unclocked, this.#format) >= CLOCK_STEP) {
      this.clock.update(Time.fraction(Time.seconds(this.#unclocked), sampleRate));
      this.#unclocked = 0;
    }
    this.#request();
  }

  #request(): void {
    if (!this.#stream || !this.#format || this.playback !== 'playing' || this.input.ended) return;
    const { format } = this.#stream.frames;
    const missing = Math.max(timeToFrames(this.#options.latency, this.#format) - this.#queued, 0);
    this.input.demand(Math.ceil((missing * format.sampleRate) / this.#format.sampleRate) * frameBytes(format));
  }
}
