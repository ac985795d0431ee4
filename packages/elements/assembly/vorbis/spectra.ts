// From the bits of a packet to the spectrum of each channel: its floor, times its residue once that is uncoupled.

import { add, mul, sub } from '../lanes';
import { separate } from '../planes';
import { readFloor0 } from './floor0';
import { readFloor1 } from './floor1';
import { allocate, itemAt, setItem } from './heap';
import { Floor, Mapping } from './modes';
import { INTERLEAVED, readResidue, Residue } from './residue';

/** A byte for each channel: whether it has a floor, and whether it or one that it is coupled with has. */
const SOUNDS = memory.data(256);
const HAS_RESIDUE = memory.data(256);
/** The addresses of the vectors that a residue is read into. */
const VECTORS = memory.data(4 * 256, 4);
const JOINED_VECTOR = memory.data(4, 4);

let channels = 0;
/** How far apart the channels lie in `spectra` and in `curves`. */
let step: usize = 0;
let spectra: usize = 0;
let curves: usize = 0;
let classes: usize = 0;

export function prepareSpectra(channelCount: i32, mostLines: i32): void {
  channels = channelCount;
  step = 4 * mostLines + 64;
  spectra = allocate(channels * step);
  curves = allocate(channels * step);
  classes = allocate(channels * mostLines);
  setItem(JOINED_VECTOR, 0, allocate(4 * channels * mostLines));
}

@inline export function spectrumOf(channel: i32): usize {
  return spectra + channel * step;
}

function readFloors(mapping: Mapping, lines: i32): void {
  for (let channel = 0; channel < channels; channel++) {
    const floor = itemAt<Floor>(mapping.floors, load<u8>(mapping.submapOf + channel)), type0 = floor.type0;
    const curve = curves + channel * step;
    const sounds = type0 ? readFloor0(type0, curve, lines) : readFloor1(floor.type1, curve, lines);
    store<bool>(SOUNDS + channel, sounds);
    store<bool>(HAS_RESIDUE + channel, sounds);
  }
  for (let index = 0; index < mapping.couplingCount; index++) {
    const magnitude = HAS_RESIDUE + load<u8>(mapping.couplings + 2 * index);
    const angle = HAS_RESIDUE + load<u8>(mapping.couplings + 2 * index, 1);
    const either = load<u8>(magnitude) | load<u8>(angle);
    store<u8>(magnitude, either);
    store<u8>(angle, either);
  }
}

function readSubmap(mapping: Mapping, submap: i32, lines: i32): void {
  const residue = itemAt<Residue>(mapping.residues, submap), isInterleaved = residue.type == INTERLEAVED;
  let count = 0, anyHasResidue = false;
  for (let channel = 0; channel < channels; channel++) {
    if (load<u8>(mapping.submapOf + channel) != submap) continue;
    const hasResidue = load<bool>(HAS_RESIDUE + channel);
    if (hasResidue) anyHasResidue = true;
    if (hasResidue || isInterleaved) setItem(VECTORS, count++, spectrumOf(channel));
    if (!isInterleaved) memory.fill(spectrumOf(channel), 0, 4 * lines);
  }
  if (count == 0) return;
  if (!isInterleaved) return readResidue(residue, VECTORS, count, lines, classes);
  const joined = itemAt<usize>(JOINED_VECTOR, 0);
  memory.fill(joined, 0, 4 * count * lines);
  if (anyHasResidue) readResidue(residue, JOINED_VECTOR, 1, count * lines, classes);
  separate(joined, count, lines, VECTORS);
}

/**
 * One channel keeps the magnitude, and the other differs from it by the angle. The two signs say which, and which way.
 */
function uncouple(magnitudes: usize, angles: usize, lines: i32): void {
  const zero = f32x4.splat(0), end = magnitudes + 4 * lines;
  do {
    const magnitude = v128.load(magnitudes), angle = v128.load(angles), isAbove = f32x4.gt(angle, zero);
    const difference = v128.xor(angle, i32x4.shl(f32x4.le(magnitude, zero), 31));
    v128.store(magnitudes, add(magnitude, v128.andnot(difference, isAbove)));
    v128.store(angles, sub(magnitude, v128.and(difference, isAbove)));
    magnitudes += 16;
    angles += 16;
  } while (magnitudes < end);
}

function applyFloor(spectrum: usize, curve: usize, lines: i32): void {
  const end = spectrum + 4 * lines;
  do {
    v128.store(spectrum, mul(v128.load(spectrum), v128.load(curve)));
    v128.store(spectrum, mul(v128.load(spectrum, 16), v128.load(curve, 16)), 16);
    spectrum += 32;
    curve += 32;
  } while (spectrum < end);
}

export function readSpectra(mapping: Mapping, lines: i32): void {
  readFloors(mapping, lines);
  for (let submap = 0; submap < mapping.submapCount; submap++) readSubmap(mapping, submap, lines);
  for (let index = mapping.couplingCount - 1; index >= 0; index--) {
    const pair = mapping.couplings + 2 * index;
    uncouple(spectrumOf(load<u8>(pair)), spectrumOf(load<u8>(pair, 1)), lines);
  }
  for (let channel = 0; channel < channels; channel++) {
    if (load<bool>(SOUNDS + channel)) applyFloor(spectrumOf(channel), curves + channel * step, lines);
    else memory.fill(spectrumOf(channel), 0, 4 * lines);
  }
}
