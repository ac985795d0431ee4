import { type OptionsOf, option, readOptions, Source } from '@drumhead/core';
import { rawAudio, toRawAudio } from '../audio/raw-audio.js';
import { StampedOutput } from '../audio/stamped-output.js';
import { channelsRule, sampleRateRule } from '../dsp/process.js';
import { DeviceProcess, deviceRule } from './device-process.js';
import type { AudioDevice } from './messages.js';

/** Options of a {@link PortAudioSource}. */
export interface PortAudioSourceOptions {
  /** An id or a name from {@link listDevices}, or a part of a name. By default the system's own choice. */
  readonly device?: string | number | undefined;
  /** By default `s16le`. */
  readonly sampleFormat?: 's16le' | 's24le' | 's32le' | 'f32le' | undefined;
  /** By default the device's own. */
  readonly sampleRate?: number | undefined;
  /** By default 1. */
  readonly channels?: number | undefined;
}

const rules = {
  device: deviceRule,
  sampleFormat: option.oneOf(['s16le', 's24le', 's32le', 'f32le']).default('s16le'),
  sampleRate: sampleRateRule.optional(),
  channels: channelsRule.default(1),
};

/** Pushes what a microphone hears, in buffers of about 10 ms with timestamps from 0, until the pipeline is stopped. */
export class PortAudioSource extends Source {
  readonly output = this.outputPad({ accepts: rawAudio(), flowControl: 'push' });
  readonly #options: OptionsOf<typeof rules>;
  readonly #stamped = new StampedOutput(this.output);
  #process!: DeviceProcess;
  #device!: AudioDevice;

  constructor(options?: PortAudioSourceOptions) {
    super();
    this.#options = readOptions('PortAudioSource', options, rules);
  }

  override async handleSetup(): Promise<void> {
    const process = await DeviceProcess.start(this.signal);
    this.resourceGuard.register(() => process.close());
    process.listener = (report) => {
      if (report instanceof Error) this.crash(report);
      else if (report.type === 'frames') this.#stamped.send(report.bytes);
    };
    this.#process = process;
    this.#device = process.choose(this.#options.device, 'input');
  }

  override handlePlaying(): void {
    const { sampleFormat, sampleRate = this.#device.defaultSampleRate, channels } = this.#options;
    const format = { sampleFormat, sampleRate, channels };
    this.#stamped.sendFormat(toRawAudio(format));
    this.#process.send({ type: 'record', device: this.#device.id, format });
  }

  override async handleStopRequest(): Promise<void> {
    await this.#process.close();
    super.handleStopRequest();
  }
}
