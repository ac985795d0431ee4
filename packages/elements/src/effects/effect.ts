import type { OptionRule } from '@drumhead/core';
import { AudioFilter } from '../audio/audio-filter.js';
import { type RawAudio, rawAudio } from '../audio/raw-audio.js';
import type { Process } from '../dsp/process.js';

/** Checks a new value for a setting of a component, which may or may not be in a pipeline yet. */
export function checked<Value>(
  owner: { readonly componentPath: string },
  key: string,
  rule: OptionRule<Value>,
  value: unknown,
): Value {
  return rule.check(value, `${owner.componentPath || owner.constructor.name}: ${key}`);
}

/**
 * A filter that sends the format that it receives. Its settings can be assigned at any time, and a change is smoothed
 * from the next frame that comes in.
 */
export abstract class Effect<Running extends Process = Process> extends AudioFilter<Running> {
  readonly input = this.inputPad({ accepts: rawAudio() });

  /** @internal */
  protected outputFormat(input: RawAudio): RawAudio {
    return input;
  }
}
