import { readOptions } from '@drumhead/core';
import { type SpeechStretchOptions, speechMethod, speechRules } from '../dsp/stretch/methods.js';
import { Stretcher } from './stretcher.js';

/** Changes the tempo and pitch of one voice, from 65 to 400 Hz, by dropping or repeating whole pitch periods. */
export class SpeechStretch extends Stretcher {
  constructor(options?: SpeechStretchOptions) {
    const settings = readOptions('SpeechStretch', options, speechRules);
    super(settings, speechMethod(settings));
  }
}
