// naudiodon, with its traps disarmed. Only a device's own process may import this.

import { createRequire } from 'node:module';
import type { Readable, Writable } from 'node:stream';
import type { AudioDevice, DeviceFormat } from './messages.js';

export type DeviceStream = Readable & Writable & { start(): void };

interface Addon {
  getDevices(): {
    id: number;
    name: string;
    hostAPIName: string;
    maxInputChannels: number;
    maxOutputChannels: number;
    defaultSampleRate: number;
  }[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { defaultInput: number; defaultOutput: number }[] };
  AudioIO(options: object): DeviceStream;
}

const SAMPLE_CODES = { f32le: 1, s16le: 16, s24le: 24, s32le: 32 };

function load(): Addon {
  const require = createRequire(import.meta.url);
  // Its handler of crashes writes a log into the user's folder, and turns a catchable WebAssembly trap into a crash.
  const handler = createRequire(require.resolve('naudiodon')).resolve('segfault-handler');
  Reflect.set(require.cache, handler, { loaded: true, exports: { registerHandler() {} } });
  return require('naudiodon');
}

export function devices(): AudioDevice[] {
  const { getDevices, getHostAPIs } = load();
  const { defaultHostAPI, HostAPIs } = getHostAPIs();
  return getDevices().map(({ id, name, hostAPIName, maxInputChannels, maxOutputChannels, defaultSampleRate }) => ({
    id,
    name,
    hostApi: hostAPIName,
    inputChannels: maxInputChannels,
    outputChannels: maxOutputChannels,
    defaultSampleRate,
    isDefaultInput: id === HostAPIs[defaultHostAPI]?.defaultInput,
    isDefaultOutput: id === HostAPIs[defaultHostAPI]?.defaultOutput,
  }));
}

export function openStream(
  way: 'inOptions' | 'outOptions',
  deviceId: number,
  format: DeviceFormat,
  chunkBytes: number,
  chunks: number,
): DeviceStream {
  const { sampleFormat, sampleRate, channels } = format;
  return load().AudioIO({
    [way]: {
      deviceId,
      sampleRate,
      channelCount: channels,
      sampleFormat: SAMPLE_CODES[sampleFormat],
      highwaterMark: chunkBytes,
      maxQueue: chunks,
      // Otherwise an underrun is an error, after which the addon may crash.
      closeOnError: false,
    },
  });
}
