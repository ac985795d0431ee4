// The works that mix eight tracks.
import { makeMusic } from '../inputs.mjs';
import { node } from '../measure.mjs';
import { sameSound, sameWave } from './agreement.mjs';

const tracks = (extension) => [1, 2, 3, 4, 5, 6, 7, 8].map((number) => `track-${number}.${extension}`);
const [WAVS, MP3S] = [tracks('wav'), tracks('mp3')];
const each = (files, make, separator = ' ') => files.map(make).join(separator);

/** Each track starts at another point of the recording. Eight at once stay within full scale. */
const makeTracks = (files, seconds, options) => () => {
  for (const [index, file] of files.entries()) makeMusic(file, seconds, `-ss ${index} -af volume=0.125 ${options}`);
};

function amix(files, tempo) {
  const stretches = each(files, (_, index) => `[${index}]atempo=${tempo}[t${index}];`, '');
  const inputs = tempo ? stretches + each(files, (_, index) => `[t${index}]`, '') : '';
  const filter = `${inputs}amix=inputs=8:normalize=0`;
  return `ffmpeg -nostdin -v error ${each(files, (file) => `-i ${file}`)} -filter_complex ${filter} out.wav`;
}

const stretchAndMix = (files) => ({
  ours: `mix ${each(files, (file) => `${file} --tempo 1.25`)}`,
  graph: `1.25 ${files.join(' ')}`,
  agree: sameSound,
  peers: { ffmpeg: amix(files, 1.25) },
});

export const MIX_WORKS = {
  mix: {
    title: 'Mix 8 stereo WAVs of 5 min',
    prepare: makeTracks(WAVS, 300, '-ar 48000'),
    ours: `mix ${WAVS.join(' ')}`,
    graph: `1 ${WAVS.join(' ')}`,
    agree: sameWave(Infinity),
    peers: {
      SoX: `sox -D -m ${each(WAVS, (file) => `-v 1 ${file}`)} out.wav`,
      'ffmpeg amix': amix(WAVS),
      'audio-mixer': { command: [...node('peers/audio-mixer.mjs'), ...WAVS], agree: sameWave(25, 8) },
    },
  },
  both: {
    title: 'Stretch the 8 WAVs to 1.25x and mix them',
    prepare: makeTracks(WAVS, 300, '-ar 48000'),
    ...stretchAndMix(WAVS),
  },
  'both-mp3': {
    title: 'Stretch 8 MP3s of 3 min to 1.25x and mix them',
    prepare: makeTracks(MP3S, 180, '-ar 44100 -b:a 192k'),
    ...stretchAndMix(MP3S),
  },
};
