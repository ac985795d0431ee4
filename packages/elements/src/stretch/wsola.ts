import { readOptions } from '@drumhead/core';
import { type WsolaOptions, wsolaMethod, wsolaRules } from '../dsp/stretch/methods.js';
import { Stretcher } from './stretcher.js';

/**
 * Changes the tempo and pitch of music, or of anything else, by overlapping similar pieces of the wave. All channels
 * are cut at the same places, and drum hits are neither dropped nor doubled.
 */
export class Wsola extends Stretcher {
  constructor(options?: WsolaOptions) {
    const settings = readOptions('Wsola', options, wsolaRules);
    super(settings, wsolaMethod(settings));
  }
}
