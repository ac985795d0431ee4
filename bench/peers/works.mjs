// The works. Each has a `title`, a function that `prepare`s its inputs, `ours` and the `peers`. Ours is the arguments of
// our command, or a whole command line as an array. All write out.wav, unless the work names another `output`. `read`
// gets that name and the run, and `agree` compares what it returned for us and for a peer. Where there is a `graph`, graph.mjs
// runs too, with those arguments; as an array, it is a whole command line.
import { makeMusic, makeWav, speech } from '../inputs.mjs';
import { node } from '../measure.mjs';
import { sameSound, sameWave } from './agreement.mjs';
import { ENCODING_WORKS } from './encoding.mjs';
import { FLAC_WORKS } from './flac.mjs';
import { LOSSY_WORKS } from './lossy.mjs';
import { LOUDNESS_WORKS } from './loudness.mjs';
import { MIX_WORKS } from './mixes.mjs';
import { makeMp3 } from './mp3.mjs';
import { VOCODER_WORKS } from './vocoder.mjs';

const ffmpeg = (args) => `ffmpeg -nostdin -v error ${args} out.wav`;

const makeLongMusic = () => makeMusic('music.wav', 1200);
const makeSpeech = () => makeWav('speech.wav', { channels: 1, sampleRate: 44_100, seconds: 1200 }, speech());

export const WORKS = {
  ...MIX_WORKS,
  stretch: {
    title: 'Stretch 20 min of stereo music to 1.25x',
    prepare: makeLongMusic,
    ours: 'convert music.wav --tempo 1.25',
    agree: sameSound,
    peers: {
      'ffmpeg atempo': ffmpeg('-i music.wav -af atempo=1.25'),
      soundstretch: 'soundstretch music.wav out.wav -tempo=25',
      SoX: 'sox -D music.wav out.wav tempo 1.25',
      'SoX, quick and rough': 'sox -D music.wav out.wav tempo -q 1.25',
      soundtouchjs: { command: [...node('peers/soundtouchjs.mjs'), 'music.wav', '1.25'] },
    },
  },
  pitch: {
    title: 'Shift 20 min of stereo music by 3 semitones',
    prepare: makeLongMusic,
    ours: 'convert music.wav --pitch 3',
    agree: sameSound,
    peers: { soundstretch: 'soundstretch music.wav out.wav -pitch=3' },
  },
  speech: {
    title: 'Stretch 20 min of mono speech to 2x',
    prepare: makeSpeech,
    ours: 'convert speech.wav --tempo 2 --speech',
    agree: sameSound,
    peers: { 'ffmpeg atempo': ffmpeg('-i speech.wav -af atempo=2'), sonic: 'sonic -s 2 speech.wav out.wav' },
  },
  resample: {
    title: 'Resample 20 min of stereo, 44.1 to 48 kHz',
    prepare: makeLongMusic,
    ours: 'convert music.wav --rate 48000',
    agree: sameWave(30),
    peers: {
      'ffmpeg soxr': ffmpeg('-i music.wav -af aresample=48000:resampler=soxr'),
      SoX: 'sox -D music.wav out.wav rate 48000',
    },
  },
  mp3: {
    title: 'Decode 10 min of MP3',
    prepare: () => makeMp3('music.mp3', 600),
    ours: 'convert music.mp3',
    agree: sameWave(70),
    peers: { ffmpeg: ffmpeg('-i music.mp3') },
    graph: '1 music.mp3',
  },
  ...VOCODER_WORKS,
  ...FLAC_WORKS,
  ...LOSSY_WORKS,
  ...ENCODING_WORKS,
  ...LOUDNESS_WORKS,
};
