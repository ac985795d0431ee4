import { link, StreamSource } from '@drumhead/core';
import { toRawAudio } from '../audio/raw-audio.js';
import type { PcmFormat } from '../dsp/process.js';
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
  const plainDb = plainGain(mix, aim.loudnessLufs);
  const [typical, harsh] = await Promise.all(
    [excerpts.typical, excerpts.harsh].map((bytes) => measured(bytes, mix.format)),
  );
  const { gain } = await findGain(typical.material, { ...aim, loudnessLufs: typical.material.loudnessAt(plainDb) });
  const encode = async (bytes: Uint8Array, settings: typeof gain) => {
    const source = new StreamSource({ stream: [bytes], streamFormat: toRawAudio(mix.format) });
    return output.trial(link('excerpts', source).to('gain', new GainStage(settings)));
  };
  const shiftLu = (await encode(typical.bytes, gain)).loudnessLufs - (await typical.material.loudnessAfter(gain));
  if (!gain.limiter) return { shiftLu, riseDb: 0 };
  const ceilingDb = Math.min(aim.truePeakDb, harsh.material.measurement.truePeakDb + gain.gainDb - LEAST_LIMITING_DB);
  const { truePeakDb } = await encode(harsh.bytes, { ...gain, limiter: { ...gain.limiter, ceilingDb } });
  return { shiftLu, riseDb: truePeakDb - ceilingDb };
}

async function measured(bytes: Uint8Array, format: PcmFormat): Promise<{ bytes: Uint8Array; material: Material }> {
  return { bytes, material: await Material.measure(format, (write) => write(bytes)) };
}
