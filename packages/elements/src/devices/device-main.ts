// The program of a device's process. It lists the devices, serves one stream, and lives no longer than its host.

import { layoutOf } from '../dsp/sample-format.js';
import { DeviceFeed } from './device-feed.js';
import type { DeviceFormat, Report, Request } from './messages.js';
import { type DeviceStream, devices, openStream } from './port-audio.js';

const CHUNK_SECONDS = 0.01;
/** What the addon queues can no longer be paused or flushed. */
const MOST_CHUNKS = 8;
/** Closing a stream cuts off what the device still holds, so silence goes after the last frame. */
const TRAILING_CHUNKS = 25;

const PATIENCE_SECONDS = 5;

let quietSeconds = 0;

function tell(report: Report): void {
  quietSeconds = 0;
  process.send?.(report, () => {});
}

/** A device that is unplugged, or whose server goes away, just stops calling. */
function watch(): void {
  setInterval(() => ++quietSeconds > PATIENCE_SECONDS && fail('it has stopped responding'), 1000);
}

const fail = (error: unknown) =>
  tell({ type: 'failed', message: error instanceof Error ? error.message : String(error) });
const chunkFramesOf = ({ sampleRate }: DeviceFormat) => Math.ceil(CHUNK_SECONDS * sampleRate);
const chunkBytesOf = (format: DeviceFormat) =>
  chunkFramesOf(format) * format.channels * layoutOf(format.sampleFormat).bytes;

let feed: DeviceFeed | undefined;

function openOutput(
  device: number,
  [format, ...others]: readonly DeviceFormat[],
  chunks: number,
): [DeviceStream, DeviceFormat] {
  try {
    return [openStream('outOptions', device, format, chunkBytesOf(format), chunks).on('error', fail), format];
  } catch (error) {
    if (others.length === 0) throw error;
    return openOutput(device, others, chunks);
  }
}

async function play({ device, formats, cushionSeconds }: Request & { type: 'play' }): Promise<void> {
  const chunks = Math.min(Math.max(Math.round(cushionSeconds / CHUNK_SECONDS), 2), MOST_CHUNKS);
  const [stream, format] = openOutput(device, formats, chunks);
  const frames = chunkFramesOf(format);
  feed = new DeviceFeed(format, frames, cushionSeconds * format.sampleRate);
  const write = (bytes: Uint8Array) => new Promise((resolve) => stream.write(Buffer.from(bytes), resolve));
  stream.start();
  // A device that has only just started may lose what it is given.
  for (let chunk = 0; chunk < 2 * chunks; chunk++) await write(new Uint8Array(chunkBytesOf(format)));
  tell({ type: 'opened', format });
  for (let trailing = 0; trailing < TRAILING_CHUNKS; trailing += feed.drained ? 1 : 0) {
    const { bytes, ...progress } = feed.next();
    await write(bytes);
    tell({ type: 'progress', frames, ...progress });
  }
  stream.end().on('finished', () => tell({ type: 'ended' }));
}

function record(device: number, format: DeviceFormat): void {
  const stream = openStream('inOptions', device, format, chunkBytesOf(format), 200).on('error', fail);
  stream.start();
  stream.on('data', (bytes) => tell({ type: 'frames', bytes }));
}

async function obey(request: Request): Promise<void> {
  if (request.type === 'play' || request.type === 'record') watch();
  if (request.type === 'play') return play(request);
  if (request.type === 'record') return record(request.device, request.format);
  if (!feed) return;
  if (request.type === 'frames') feed.write(request.bytes);
  else if (request.type === 'pause') feed.paused = request.paused;
  else if (request.type === 'flush') feed.flush();
  else feed.ended = true;
}

// An ordinary exit would wait for the addon's threads, which may be blocked on the device.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', (request: Request) => obey(request).catch(fail));
try {
  tell({ type: 'devices', devices: devices() });
} catch (error) {
  fail(error);
}
