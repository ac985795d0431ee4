// A packet names its mode, which has a block size and a mapping. The mapping says which channels are coupled, and puts
// each channel in a submap, which has a floor and a residue.

import { check, readBits, readIndex, widthOf } from './bits';
import { Floor0, readFloor0Setup } from './floor0';
import { Floor1, readFloor1Setup } from './floor1-setup';
import { allocate, create, itemAt, setItem } from './heap';
import { readResidueSetup, Residue } from './residue';

/** It has one of the two. */
@unmanaged export class Floor {
  type0: Floor0 | null;
  type1: Floor1;
}

@unmanaged export class Mapping {
  couplingCount: i32;
  /** Two bytes for each coupling: the channel of the magnitude, and that of the angle. */
  couplings: usize;
  /** A byte for each channel. */
  submapOf: usize;
  submapCount: i32;
  /** The floor and the residue of each submap. */
  floors: usize;
  residues: usize;
}

@unmanaged export class Mode {
  isLong: bool;
  lines: i32;
  mapping: Mapping;
}

const MOST_OF_EACH = 64;
const FLOORS = memory.data(4 * MOST_OF_EACH, 4);
const RESIDUES = memory.data(4 * MOST_OF_EACH, 4);
const MAPPINGS = memory.data(4 * MOST_OF_EACH, 4);
const MODES = memory.data(4 * MOST_OF_EACH, 4);

export let modeCount = 0;

@inline export function modeAt(index: i32): Mode {
  return itemAt<Mode>(MODES, index);
}

export function blockSizeOfMode(index: i32): i32 {
  return 2 * modeAt(index).lines;
}

function readFloorSetup(mostLines: i32): Floor {
  const floor = create<Floor>();
  if (readIndex(16, 2) == 0) floor.type0 = readFloor0Setup(mostLines);
  else floor.type1 = readFloor1Setup();
  return floor;
}

function readMapping(channels: i32, floorCount: i32, residueCount: i32): Mapping {
  const mapping = create<Mapping>();
  check(readBits(16) == 0);
  mapping.submapCount = readBits(1) ? readBits(4) + 1 : 1;
  mapping.couplingCount = readBits(1) ? readBits(8) + 1 : 0;
  mapping.couplings = allocate(2 * mapping.couplingCount);
  for (let index = 0; index < mapping.couplingCount; index++) {
    const magnitude = readIndex(widthOf(channels - 1), channels), angle = readIndex(widthOf(channels - 1), channels);
    check(magnitude != angle);
    store<u16>(mapping.couplings + 2 * index, magnitude | (angle << 8));
  }
  check(readBits(2) == 0);
  mapping.submapOf = allocate(channels);
  if (mapping.submapCount > 1) {
    for (let channel = 0; channel < channels; channel++) {
      store<u8>(mapping.submapOf + channel, readIndex(4, mapping.submapCount));
    }
  }
  mapping.floors = allocate(4 * mapping.submapCount);
  mapping.residues = allocate(4 * mapping.submapCount);
  for (let submap = 0; submap < mapping.submapCount; submap++) {
    readBits(8);
    setItem(mapping.floors, submap, itemAt<Floor>(FLOORS, readIndex(8, floorCount)));
    setItem(mapping.residues, submap, itemAt<Residue>(RESIDUES, readIndex(8, residueCount)));
  }
  return mapping;
}

/** Reads all of the setup header that follows the codebooks. */
export function readModes(channels: i32, shortLines: i32, longLines: i32): void {
  // These are placeholders for transforms that Vorbis I does not have.
  for (let left = readBits(6) + 1; left > 0; left--) check(readBits(16) == 0);
  const floorCount = readBits(6) + 1;
  for (let index = 0; index < floorCount; index++) setItem(FLOORS, index, readFloorSetup(longLines));
  const residueCount = readBits(6) + 1;
  for (let index = 0; index < residueCount; index++) setItem(RESIDUES, index, readResidueSetup());
  const mappingCount = readBits(6) + 1;
  for (let index = 0; index < mappingCount; index++) {
    setItem(MAPPINGS, index, readMapping(channels, floorCount, residueCount));
  }
  modeCount = readBits(6) + 1;
  for (let index = 0; index < modeCount; index++) {
    const mode = create<Mode>();
    mode.isLong = readBits(1) != 0;
    mode.lines = mode.isLong ? longLines : shortLines;
    // There is only one type of window, and one of transform.
    check(readBits(32) == 0);
    mode.mapping = itemAt<Mapping>(MAPPINGS, readIndex(8, mappingCount));
    setItem(MODES, index, mode);
  }
}
