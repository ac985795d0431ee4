// Turns scores into starts and ends of speech. A run begins with any sound, and becomes speech once it is long enough
// and enough of it is voice. Sound that is not voice counts only next to voice, as a consonant lies next to a vowel.
// So a word that begins with "s" is timed from the "s", and a noise that follows a word does not keep it open.

import { Time } from '@drumhead/core';
import type { Scores } from './scorer.js';

export interface SegmenterSettings {
  readonly threshold: number;
  readonly minSpeech: Time;
  readonly minSilence: Time;
}

/** How long sound without voice may last next to voice: until a run is speech, and from then on. */
const LONGEST_LEAD = Time.milliseconds(130);
const LONGEST_TRAIL = Time.milliseconds(350);
/** A run that is not yet speech outlasts a gap of this length, such as the silence before a "t". */
const LONGEST_GAP = Time.milliseconds(100);
const LEAST_VOICE = Time.milliseconds(48);

const later = (a: Time, b: Time): Time => (a > b ? a : b);
const earlier = (a: Time, b: Time): Time => (a < b ? a : b);

interface Run {
  readonly start: Time;
  end: Time;
  voiceEnd: Time;
  voiceLength: Time;
  isSpeech: boolean;
}

export class Segmenter {
  readonly #settings: SegmenterSettings;
  readonly #report: (isStart: boolean, time: Time) => void;
  #run: Run | undefined;
  /** When the sound that is going on began, while it belongs to no run. */
  #soundStart: Time | undefined;

  constructor(settings: SegmenterSettings, report: (isStart: boolean, time: Time) => void) {
    this.#settings = settings;
    this.#report = report;
  }

  get speaking(): boolean {
    return this.#run?.isSpeech ?? false;
  }

  /** Takes the scores of the audio from one time to another. */
  add({ voice, sound }: Scores, from: Time, to: Time): void {
    const { threshold, minSpeech } = this.#settings;
    const isVoice = voice >= threshold;
    if (!isVoice && sound < threshold) this.#soundStart = undefined;
    else if (isVoice || this.#followsVoice(to)) {
      const run = this.#extend(from, to, isVoice);
      const length = run.end - run.start;
      if (run.isSpeech || length < minSpeech || run.voiceLength < later(earlier(LEAST_VOICE, minSpeech), length / 5n))
        return;
      run.isSpeech = true;
      this.#report(true, run.start);
      return;
    } else this.#soundStart ??= from;
    this.#endIfOver(to);
  }

  /** Takes a gap in the stream, which lasts until this time, as silence. */
  skipTo(time: Time): void {
    this.#soundStart = undefined;
    this.#endIfOver(time);
  }

  /** Ends any speech where it was last heard. */
  close(): void {
    const run = this.#run;
    this.#run = undefined;
    this.#soundStart = undefined;
    if (run?.isSpeech) this.#report(false, run.end);
  }

  #followsVoice(time: Time): boolean {
    const run = this.#run;
    return run !== undefined && time - run.voiceEnd <= (run.isSpeech ? LONGEST_TRAIL : LONGEST_LEAD);
  }

  #extend(from: Time, to: Time, isVoice: boolean): Run {
    this.#run ??= {
      start: later(this.#soundStart ?? from, from - LONGEST_LEAD),
      end: to,
      voiceEnd: to,
      voiceLength: 0n,
      isSpeech: false,
    };
    const run = this.#run;
    this.#soundStart = undefined;
    run.end = later(run.end, to);
    if (isVoice) {
      run.voiceEnd = to;
      run.voiceLength += to - from;
    }
    return run;
  }

  #endIfOver(time: Time): void {
    const { minSilence } = this.#settings;
    const run = this.#run;
    if (run && time - run.end >= (run.isSpeech ? minSilence : earlier(minSilence, LONGEST_GAP))) this.close();
  }
}
