import { readOptions } from '@drumhead/core';
import { type PhaseVocoderOptions, vocoderMethod, vocoderRules } from '../dsp/stretch/methods.js';
import { Stretcher } from './stretcher.js';

/**
 * Changes the tempo and pitch of music by carrying on the phase of each partial, so that chords do not warble. Drum hits
 * stay sharp and are heard once, and the stereo image stays where it is. It takes more work than {@link Wsola}, and
 * holds back about a quarter of a second.
 */
export class PhaseVocoder extends Stretcher {
  constructor(options?: PhaseVocoderOptions) {
    const settings = readOptions('PhaseVocoder', options, vocoderRules);
    super(settings, vocoderMethod(settings));
  }
}
