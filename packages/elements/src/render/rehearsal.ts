import { link, StreamSource } from '@drumhead/core';
import { toRawAudio } from '../audio/raw-audio.js';
import type { LimitedGain } from '../dsp/effects/gain-process.js';
import type { CodecEffect, Figures } from './aim.js';
import type { Excerpts } from './excerpts.js';
import { findGain, plainGain } from './gain-search.js';
import { GainStage } from './gain-stage.js';
import { Material } from './material.js';
import type { Output } from './output.js';

/** The excerpts are limited by at least this much, so that many of their peaks lie at the ceiling. */
const LEAST_LIMITING_DB = 3;

/** Tries the output's codec on excerpts of a mix, at about the level that the mix will have. */
export async function rehearse(excerpts: Excerpts, mix: Material, aim: Figures, output: Output): Promise<CodecEffect> {
  const { typical, harsh } = excerpts;
  const measure = (bytes: Uint8Array) => Material.measure(mix.format, (write) => write(bytes));
  const encode = (bytes: Uint8Array, gain: LimitedGain) => {
    const source = new StreamSource({ stream: [bytes], streamFormat: toRawAudio(mix.format) });
    return output.trial(link('excerpts', source).to('gain', new GainStage(gain)));
  };

  const sample = await measure(typical);
  const loudnessLufs = sample.loudnessAt(plainGain(mix, aim.loudnessLufs));
  const given = await findGain(sample, { ...aim, loudnessLufs });
  const shiftLu = (await encode(typical, given.gain)).loudnessLufs - given.loudnessLufs;

  const { gainDb, limiter } = given.gain;
  if (!limiter) return { shiftLu, riseDb: 0 };
  const peakDb = (await measure(harsh)).measurement.truePeakDb + gainDb;
  const ceilingDb = Math.min(aim.truePeakDb, peakDb - LEAST_LIMITING_DB);
  const { truePeakDb } = await encode(harsh, { gainDb, limiter: { ...limiter, ceilingDb } });
  return { shiftLu, riseDb: truePeakDb - ceilingDb };
}
