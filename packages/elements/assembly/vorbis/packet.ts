import { readBits, startReading, widthOf } from './bits';
import { modeAt, modeCount } from './modes';
import { readSpectra } from './spectra';
import { synthesize } from './synthesis';

/** Decodes an audio packet, whose mode must exist, to interleaved floats. Returns how many frames it gave. */
export function decodePacket(packet: usize, bytes: i32, target: usize): i32 {
  startReading(packet, bytes);
  readBits(1);
  const mode = modeAt(readBits(widthOf(modeCount - 1)));
  // A long block states the sizes of its neighbours. We go by the blocks that do come, as one may have been lost.
  if (mode.isLong) readBits(2);
  readSpectra(mode.mapping, mode.lines);
  return synthesize(mode.lines, target);
}
