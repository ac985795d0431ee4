// The FLAC works. `MUSIC` may be the full path of a recording to make their inputs from.
import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { ffmpeg, makeMusic } from '../inputs.mjs';
import { readWav } from '../wav.mjs';
import { sameWave } from './agreement.mjs';

const FFMPEG = 'ffmpeg -nostdin -v error';

/** Ten minutes of 16-bit stereo. The blocks are those that `flac -5` would use. */
function prepare() {
  if (existsSync('album.flac')) return;
  makeMusic('album.wav', 600);
  ffmpeg(...'-i album.wav -frame_size 4096 album.flac'.split(' '));
}

function readFlac(path) {
  ffmpeg('-i', path, 'decoded.wav');
  return { ...readWav('decoded.wav'), fileBytes: statSync(path).size };
}

function sameWaveAndSize(ours, theirs) {
  sameWave(Infinity)(ours, theirs);
  assert.ok(ours.fileBytes <= 1.01 * theirs.fileBytes, `${theirs.fileBytes} bytes, against our ${ours.fileBytes}`);
}

export const FLAC_WORKS = {
  'flac-decode': {
    title: 'Decode 10 min of FLAC',
    prepare,
    ours: 'convert album.flac',
    graph: '1 album.flac',
    agree: sameWave(Infinity),
    peers: { flac: 'flac -s -d album.flac -o out.wav', ffmpeg: `${FFMPEG} -i album.flac out.wav` },
  },
  'flac-encode': {
    title: 'Encode 10 min of FLAC, at most 1% larger than flac -5',
    prepare,
    ours: 'convert album.wav',
    output: 'out.flac',
    read: readFlac,
    agree: sameWave(Infinity),
    peers: {
      'flac -5': { command: 'flac -s -5 --no-padding album.wav -o out.flac'.split(' '), agree: sameWaveAndSize },
      ffmpeg: `${FFMPEG} -i album.wav out.flac`,
    },
  },
};
