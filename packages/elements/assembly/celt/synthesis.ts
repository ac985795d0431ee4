// From the shapes and the levels of the bands to samples.

import { fillTurns, fillVorbisSlope, linesToPoints, pointsToSamples, unfold } from '../imdct';
import { fft60 } from './fft60';
import { combine, exp2, scale } from './floats';
import {
  bandCount, blockCount, channels, doublings, firstLineOf, linesIn, linesOf, outputChannels, spectrumOf,
} from './layout';
import { placeOf } from './levels';
import { LEVELS, MOST_LINES, SHORT_LINES } from './state';
import { MEAN_LEVELS } from './tables';

const HIGHEST_LEVEL: f32 = 32;

/** The factors of the transform of each number of lines, at 4 times that number. */
const TURNS = memory.data(8 * MOST_LINES, 16);
/** The rising part of the window. */
export const SLOPE = memory.data(4 * SHORT_LINES, 16);
const POINTS = memory.data(4 * MOST_LINES, 16);
const BLOCK = memory.data(4 * SHORT_LINES, 16);

for (let lines = SHORT_LINES; lines <= MOST_LINES; lines <<= 1) fillTurns(TURNS + 4 * lines, lines, 1);
fillVorbisSlope(SLOPE, SHORT_LINES);

/** Leaves a spectrum for each channel of the output, or one for both. */
export function applyLevels(isSilent: bool): void {
  const lines = SHORT_LINES << doublings, bands = isSilent ? 0 : bandCount;
  for (let channel = 0; channel < channels; channel++) {
    for (let band = 0; band < bands; band++) {
      const level = load<f32>(LEVELS + placeOf(channel, band)) + <f32>load<u8>(MEAN_LEVELS + band) / 16;
      scale(linesOf(channel, band), linesOf(channel, band), linesIn(band), exp2(min(level, HIGHEST_LEVEL)));
    }
    memory.fill(linesOf(channel, bands), 0, 4 * (lines - firstLineOf(bands)));
  }
  if (channels > outputChannels) combine(spectrumOf(0), spectrumOf(1), lines, 0.5, 0.5, 0, 0);
}

/** `samples` start with the folded end of the last block. It leaves the frame there, followed by the end of its own. */
export function transform(channel: i32, samples: usize): void {
  const lines = (SHORT_LINES << doublings) / blockCount, turns = TURNS + 4 * lines, re = POINTS, im = POINTS + 2 * lines;
  const spectrum = spectrumOf(min(channel, channels - 1));
  for (let block = 0; block < blockCount; block++) {
    const boundary = samples + 2 * SHORT_LINES + 4 * lines * block;
    for (let line = 0; blockCount > 1 && line < lines; line++) {
      store<f32>(BLOCK + 4 * line, load<f32>(spectrum + 4 * (line * blockCount + block)));
    }
    linesToPoints(blockCount > 1 ? BLOCK : spectrum, re, im, lines, turns);
    fft60(re, im, lines >> 1);
    pointsToSamples(re, im, boundary, lines, turns);
    unfold(boundary, SHORT_LINES / 2, SLOPE);
  }
}
