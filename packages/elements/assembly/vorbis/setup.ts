import { check, isFaulty, isPastEnd, readBits, startReading } from './bits';
import { readCodebooks } from './codebook';
import { readModes } from './modes';
import { prepareSpectra } from './spectra';
import { prepareSynthesis } from './synthesis';

/** Starts a stream from its setup header, without the type and the name that begin it. Returns whether it is valid. */
export function readSetup(header: usize, bytes: i32, channels: i32, shortSize: i32, longSize: i32): bool {
  startReading(header, bytes);
  readCodebooks();
  if (isFaulty) return false;
  readModes(channels, shortSize >> 1, longSize >> 1);
  check(readBits(1) == 1 && !isPastEnd());
  if (isFaulty) return false;
  prepareSpectra(channels, longSize >> 1);
  prepareSynthesis(channels, shortSize >> 1, longSize >> 1);
  return true;
}
