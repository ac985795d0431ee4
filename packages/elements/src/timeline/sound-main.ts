// The program of a thread that makes sounds for `SoundThreads`.

import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { frameBytes } from '../audio/raw-audio.js';
import { SincTable } from '../dsp/sinc-table.js';
import { Library } from './library.js';
import { soundOf } from './sound.js';
import type { SoundOrder, SoundReport } from './sound-threads.js';

const PIECE_BYTES = 2 ** 19;
/** How far a sound may run ahead of the mix. */
const PIECES = 4;

const send = (port: MessagePort, report: SoundReport) =>
  port.postMessage(report, report instanceof Uint8Array ? [report.buffer] : []);

/** New memory at first, and then each piece as it comes back, until the port is closed. */
async function* emptyPieces(returned: AsyncIterable<[ArrayBuffer]>, length: number) {
  for (let count = 0; count < PIECES; count++) yield new Uint8Array(length);
  for await (const [memory] of returned) yield new Uint8Array(memory);
}

async function make({ placed, recording, format, skip }: SoundOrder, port: MessagePort): Promise<void> {
  const warnings: [code: string, message: string][] = [];
  const warn = (code: string, message: string) => void warnings.push([code, message]);
  const library = new Library({ cacheBytes: workerData, threads: 1, signal: undefined, warn });
  const audio = library.recordingFrom(placed.clip, recording);
  const sound = soundOf({ ...placed, audio }, skip, { library, format }, audio.read);
  const returned = on(port, 'message', { close: ['close'] }) as AsyncIterable<[ArrayBuffer]>;
  const pieces = emptyPieces(returned, PIECE_BYTES - (PIECE_BYTES % frameBytes(sound.format)));
  let [piece, filled] = [(await pieces.next()).value, 0];
  for await (let frames of sound.frames instanceof Uint8Array ? [sound.frames] : sound.frames) {
    // A warning goes behind the frames that came before it, so that it is given only if the mix gets that far.
    if (piece && filled > 0 && warnings.length > 0) {
      send(port, piece.subarray(0, filled));
      [piece, filled] = [(await pieces.next()).value, 0];
    }
    for (const warning of warnings.splice(0)) send(port, warning);
    while (piece && frames.length >= piece.length - filled) {
      piece.set(frames.subarray(0, piece.length - filled), filled);
      frames = frames.subarray(piece.length - filled);
      send(port, piece);
      [piece, filled] = [(await pieces.next()).value, 0];
    }
    if (!piece) return;
    piece.set(frames, filled);
    filled += frames.length;
  }
  if (piece) send(port, piece.subarray(0, filled));
  for (const warning of warnings) send(port, warning);
  send(port, 'ended');
}

SincTable.keepRecent();
parentPort?.on('message', async ({ order, port }: { order: SoundOrder; port: MessagePort }) => {
  // A sound that breaks off is made again by the other side, which then meets the same error.
  await make(order, port).catch(() => {});
  port.close();
});
