// The form of the frame that is being decoded, and where its lines lie.

import { MOST_LINES } from './state';
import { BAND_EDGES } from './tables';

export const ONE_BIT = 8;

/** How many channels are coded, and how many the stream gives. */
export let channels = 0;
export let outputChannels = 0;
/** How many of the bands it has. */
export let bandCount = 0;
/** It lasts 2.5 ms, doubled so many times. */
export let doublings = 0;
/** A transient frame has blocks of 2.5 ms, whose lines take turns. Any other is one block. */
export let blockCount = 0;

const BAND_COUNTS = memory.data<u8>([13, 17, 19, 21]);
const SPECTRA = memory.data(2 * 4 * MOST_LINES, 16);

/** `toc` is the first byte of the packet. */
export function setLayout(toc: i32, wantedChannels: i32): void {
  channels = 1 + ((toc >> 2) & 1);
  outputChannels = wantedChannels;
  doublings = (toc >> 3) & 3;
  bandCount = load<u8>(BAND_COUNTS + ((toc >> 5) & 3));
}

export function setTransient(isTransient: bool): void {
  blockCount = isTransient ? 1 << doublings : 1;
}

/** These two count the lines of 2.5 ms. */
@inline export function edgeOf(band: i32): i32 {
  return load<u8>(BAND_EDGES + band);
}

@inline export function widthOf(band: i32): i32 {
  return edgeOf(band + 1) - edgeOf(band);
}

@inline export function firstLineOf(band: i32): i32 {
  return edgeOf(band) << doublings;
}

@inline export function linesIn(band: i32): i32 {
  return widthOf(band) << doublings;
}

@inline export function spectrumOf(channel: i32): usize {
  return SPECTRA + 4 * MOST_LINES * channel;
}

@inline export function linesOf(channel: i32, band: i32): usize {
  return spectrumOf(channel) + 4 * firstLineOf(band);
}

/** Item `band` of a row of integers. */
@inline export function at(row: usize, band: i32): i32 {
  return load<i32>(row + 4 * band);
}

@inline export function setAt(row: usize, band: i32, value: i32): void {
  store<i32>(row + 4 * band, value);
}
