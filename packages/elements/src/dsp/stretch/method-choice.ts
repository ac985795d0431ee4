import { OptionError, option } from '@drumhead/core';

/**
 * How audio is stretched.
 * - `'general'`: by `Wsola`, which is quick and suits anything.
 * - `'speech'`: by `SpeechStretch`, for one voice.
 * - `'music'`: by `PhaseVocoder`, which keeps chords clean.
 */
export type MethodName = 'general' | 'speech' | 'music';

export const METHOD_NAMES: readonly MethodName[] = ['general', 'speech', 'music'];

/** The options that choose how audio is stretched. */
export interface MethodChoice {
  /** How it is stretched. By default `'general'`. */
  readonly method?: MethodName | undefined;
  /** `true` is the same as the method `'speech'`. */
  readonly speech?: boolean | undefined;
}

export const methodRules = { method: option.oneOf(METHOD_NAMES).optional(), speech: option.boolean().optional() };

export const methodOf = ({ method, speech }: MethodChoice): MethodName => method ?? (speech ? 'speech' : 'general');

/** What is wrong and how to fix it, if the two options disagree. */
export function contradictionIn({ method, speech }: MethodChoice): { problem: string; fix: string } | undefined {
  if (method === undefined || speech === undefined || speech === (method === 'speech')) return undefined;
  return { problem: `speech is ${speech}, but method is "${method}".`, fix: 'Give only method.' };
}

/** The method that the options of `owner` choose. It throws if they disagree. */
export function chooseMethod(owner: string, choice: MethodChoice): MethodName {
  const contradiction = contradictionIn(choice);
  if (!contradiction) return methodOf(choice);
  throw new OptionError('INVALID_OPTION', { ...contradiction, problem: `${owner}: ${contradiction.problem}` });
}
