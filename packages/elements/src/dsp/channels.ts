// Which input channel goes to which output channel, and how strongly. Speakers are numbered as in a WAV file's
// channel mask, whose order is also the order of the channels.

/** How many channels there are, and optionally which speakers they are for. */
export interface ChannelLayout {
  readonly channels: number;
  readonly channelMask?: number | undefined;
}

const [LEFT, RIGHT, CENTRE, LFE, BACK_LEFT, BACK_RIGHT, , , BACK_CENTRE, SIDE_LEFT, SIDE_RIGHT] = Array(11).keys();
const LEFT_SIDE = [LEFT, BACK_LEFT, 6, SIDE_LEFT, 12, 15];
const RIGHT_SIDE = [RIGHT, BACK_RIGHT, 7, SIDE_RIGHT, 14, 17];
/** Mono, stereo, 3.0, quad, 5.0, 5.1, 6.1 and 7.1. */
const USUAL_MASKS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
/** ITU-R BS.775 folds the centre and the surrounds in at -3 dB. */
const FOLD = Math.SQRT1_2;

export const usualMask = (channels: number): number | undefined => USUAL_MASKS[channels - 1];

const SPEAKERS = [...Array(18).keys()];

/** Undefined when the channels stand for no known speakers. One or two are always mono or stereo. */
function speakersOf({ channels, channelMask }: ChannelLayout): number[] | undefined {
  const speakersIn = (mask = 0) => SPEAKERS.filter((speaker) => mask & (1 << speaker));
  const candidates = [channels > 2 ? channelMask : undefined, usualMask(channels)].map(speakersIn);
  return candidates.find(({ length }) => length === channels);
}

/** Where one speaker's sound goes among those that there are. */
function route(speaker: number, available: readonly number[]): [speaker: number, weight: number][] {
  const has = (each: number) => available.includes(each);
  const via = (each: number, weight: number) =>
    route(each, available).map(([to, rest]): [number, number] => [to, rest * weight]);
  if (has(speaker)) return [[speaker, 1]];
  if (speaker === LFE) return [];
  if (speaker === LEFT || speaker === RIGHT) return [[has(CENTRE) ? CENTRE : available[0], 0.5]];
  const twin = { [BACK_LEFT]: SIDE_LEFT, [SIDE_LEFT]: BACK_LEFT, [BACK_RIGHT]: SIDE_RIGHT, [SIDE_RIGHT]: BACK_RIGHT }[
    speaker
  ];
  if (twin !== undefined && has(twin)) return [[twin, 1]];
  if (LEFT_SIDE.includes(speaker)) return via(LEFT, FOLD);
  if (RIGHT_SIDE.includes(speaker)) return via(RIGHT, FOLD);
  return speaker === BACK_CENTRE
    ? [...via(BACK_LEFT, FOLD), ...via(BACK_RIGHT, FOLD)]
    : [...via(LEFT, FOLD), ...via(RIGHT, FOLD)];
}

/** How much a speaker is turned down by a pan. It is the far side that goes down, so 0 changes nothing. */
function panGain(speaker: number, pan: number): number {
  return Math.min(LEFT_SIDE.includes(speaker) ? 1 - pan : RIGHT_SIDE.includes(speaker) ? 1 + pan : 1, 1);
}

/** The same for each channel of a layout. */
export function panGains(layout: ChannelLayout, pan: number): number[] {
  const speakers = speakersOf(layout);
  return Array.from({ length: layout.channels }, (_, channel) => panGain(speakers?.[channel] ?? CENTRE, pan));
}

/** What each channel counts for in loudness: the surrounds more, and the LFE nothing. */
export function loudnessWeights(layout: ChannelLayout): number[] {
  const speakers = speakersOf(layout);
  const weightOf = (speaker: number) =>
    speaker === LFE ? 0 : [BACK_LEFT, BACK_RIGHT, BACK_CENTRE, SIDE_LEFT, SIDE_RIGHT].includes(speaker) ? 1.41 : 1;
  return Array.from({ length: layout.channels }, (_, channel) => weightOf(speakers?.[channel] ?? CENTRE));
}

/**
 * A row of output weights for each input channel. Mono goes to both front speakers at its own level.
 */
export function channelWeights(from: ChannelLayout, to: ChannelLayout, gain = 1, pan = 0): Float64Array {
  const [sources, targets] = [speakersOf(from), speakersOf(to)];
  const weights = new Float64Array(from.channels * to.channels);
  for (let source = 0; source < from.channels; source++) {
    const add = (target: number, weight: number) => {
      weights[source * to.channels + target] += weight * gain * panGain(targets?.[target] ?? CENTRE, pan);
    };
    if (from.channels === 1) for (const target of [0, 1].slice(0, to.channels)) add(target, 1);
    else if (!sources || !targets) add(source % to.channels, 1);
    else for (const [speaker, weight] of route(sources[source], targets)) add(targets.indexOf(speaker), weight);
  }
  return weights;
}
