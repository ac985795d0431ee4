import { BATCH_SAMPLES } from '../tracks/track.js';

/** Packets that are decoded in one call, and how many frames they give. */
export interface Batch {
  readonly packets: Uint8Array[];
  frames: number;
}

/** Groups packets into batches. `framesOf` is asked about each of them once, in their order. */
export function batchesOf(
  packets: readonly Uint8Array[],
  channels: number,
  framesOf: (packet: Uint8Array) => number,
): Batch[] {
  const batches: Batch[] = [];
  let batch: Batch | undefined;
  for (const packet of packets) {
    const frames = framesOf(packet);
    if (!batch || (batch.frames + frames) * channels >= BATCH_SAMPLES) {
      batch = { packets: [], frames: 0 };
      batches.push(batch);
    }
    batch.packets.push(packet);
    batch.frames += frames;
  }
  return batches;
}
