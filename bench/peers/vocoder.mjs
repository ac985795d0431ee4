// The phase vocoder's work. It is short, because Rubber Band's finer engine takes a tenth of the music's own length.
import { makeMusic } from '../inputs.mjs';
import { sameSound } from './agreement.mjs';

export const VOCODER_WORKS = {
  vocoder: {
    title: 'Stretch 2 min of stereo music to 1.25x, with --method music',
    prepare: () => makeMusic('song.wav', 120),
    ours: 'convert song.wav --tempo 1.25 --method music',
    agree: sameSound,
    peers: { 'rubberband --fine': 'rubberband -q --fine -T 1.25 song.wav out.wav' },
  },
};
