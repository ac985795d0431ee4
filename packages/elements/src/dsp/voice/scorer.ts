/** What one window of audio seems to hold. Both values are from 0 to 1, and are compared with one threshold. */
export interface Scores {
  /** How sure it is that this is a voice. */
  readonly voice: number;
  /** How sure it is that this is part of a word, given that a voice is heard next to it. A consonant scores here. */
  readonly sound: number;
}

/** How a scorer wants its mono audio cut. */
export interface WindowLayout {
  readonly sampleRate: number;
  readonly windowFrames: number;
  /** How far each window lies after the one before. */
  readonly hopFrames: number;
  /** Where the hop that the scores are about begins in the window. */
  readonly hopOffsetFrames: number;
}

/** Scores the windows of one stream, in order. */
export interface Scorer {
  readonly layout: WindowLayout;
  /** The window is valid until the scores have been given. */
  score(window: Float32Array): Scores | Promise<Scores>;
}
