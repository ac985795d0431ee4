import type { ChildProcess, ForkOptions } from 'node:child_process';
import { option } from '@drumhead/core';
import { DeviceError, quoted } from '../errors.js';
import type { AudioDevice, Report, Request } from './messages.js';

/** A device's `id`, or its name, or a part of that which no other has. */
export const deviceRule = option
  .custom<string | number>(
    "a device's name or id",
    (value) => (typeof value === 'string' && value !== '') || Number.isInteger(value),
  )
  .optional();

/** A process of its own for PortAudio, whose crashes and printing must not reach ours. */
export class DeviceProcess {
  devices: readonly AudioDevice[] = [];
  /** Hears all reports that nobody is waiting for, and of a failure. */
  listener: (report: Report | DeviceError) => void = () => {};
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  #waiting: { type: Report['type']; resolve(report: Report): void; reject(error: unknown): void } | undefined;
  #failure: DeviceError | undefined;
  #label: string | undefined;
  #closed = false;

  private constructor(child: ChildProcess) {
    this.#child = child;
    this.#exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
    child.on('message', (report: Report) => this.#hear(report));
    child.on('error', ({ message }) => this.#fail(message));
    child.on('exit', (status, signal) => this.#fail(`its process ended with ${signal ?? `status ${status}`}`));
  }

  /** Resolves once the devices are known. Aborting the signal closes it. */
  static async start(signal?: AbortSignal): Promise<DeviceProcess> {
    const { fork } = await import('node:child_process');
    signal?.throwIfAborted();
    // Detached, so that Ctrl-C reaches the host alone, which may still have audio to finish.
    const options: ForkOptions = {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
      execArgv: [],
      detached: true,
    };
    const started = new DeviceProcess(fork(new URL('./device-main.js', import.meta.url), [], options));
    signal?.addEventListener('abort', () => void started.close(signal.reason));
    const report = await started.expect('devices');
    started.devices = report.devices;
    return started;
  }

  /** The one that is asked for, or the default. */
  choose(wanted: string | number | undefined, way: 'input' | 'output'): AudioDevice {
    const able = this.devices.filter((device) => device[`${way}Channels`] > 0);
    const verb = way === 'input' ? 'record' : 'play';
    if (able.length === 0) {
      const fix = 'Check that one is connected, and that this user may use it or the sound server is running.';
      throw new DeviceError('NO_DEVICE', { problem: `There is no sound device that can ${verb}.`, fix });
    }
    const exact = able.find(({ id, name }) => id === wanted || name === wanted);
    const near = able.filter(
      ({ name }) => typeof wanted === 'string' && name.toLowerCase().includes(wanted.toLowerCase()),
    );
    const usual = able.find((device) => (way === 'input' ? device.isDefaultInput : device.isDefaultOutput)) ?? able[0];
    const chosen = wanted === undefined ? usual : (exact ?? (near.length === 1 ? near[0] : undefined));
    if (!chosen) {
      throw new DeviceError('UNKNOWN_DEVICE', {
        problem: `${near.length > 1 ? 'More than one' : 'No'} device that can ${verb} matches ${quoted(String(wanted))}.`,
        fix: `Choose from ${able.map(({ id, name }) => `${id} ${quoted(name)}`).join(', ')}.`,
      });
    }
    this.#label = quoted(chosen.name);
    return chosen;
  }

  send(request: Request): void {
    // A failure shows when the process exits.
    if (this.#child.connected) this.#child.send(request, () => {});
  }

  expect<Type extends Report['type']>(type: Type): Promise<Report & { type: Type }> {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      else this.#waiting = { type, resolve: resolve as (report: Report) => void, reject };
    });
  }

  /** Silences the device at once. */
  async close(reason?: unknown): Promise<void> {
    this.#closed = true;
    this.#waiting?.reject(reason);
    this.#child.kill('SIGKILL');
    await this.#exited;
  }

  #hear(report: Report): void {
    const waiting = this.#waiting;
    if (report.type === 'failed') this.#fail(report.message.split('\n')[0]);
    else if (report.type !== waiting?.type) this.listener(report);
    else {
      this.#waiting = undefined;
      waiting.resolve(report);
    }
  }

  #fail(reason: string): void {
    if (this.#closed) return;
    this.#failure = this.#label
      ? new DeviceError('DEVICE_FAILED', {
          problem: `The sound device ${this.#label} failed: ${reason}.`,
          fix: 'Check that it is connected and free, and that it takes this rate and number of channels.',
        })
      : new DeviceError('NO_AUDIO_ADDON', {
          problem: `Sound devices need the addon naudiodon, which could not be loaded (${reason}).`,
          fix: 'Install python3, make, a C++ compiler and on Linux libasound2, and then run: npm install naudiodon@2.3.6',
        });
    if (!this.#waiting) this.listener(this.#failure);
    void this.close(this.#failure);
  }
}

/** The speakers and microphones that there are now. */
export async function listDevices(): Promise<AudioDevice[]> {
  const process = await DeviceProcess.start();
  await process.close();
  return [...process.devices];
}
