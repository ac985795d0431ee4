// The works that measure loudness and normalize to it. `SPEECH` may be the full path of a recording for the podcast.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { ffmpeg, makeMusic, makeWav, speech } from '../inputs.mjs';
import { DRUMHEAD } from '../measure.mjs';
import { makeMp3 } from './mp3.mjs';

const ebur128 = (path) => `ffmpeg -nostdin -nostats -i ${path} -af ebur128=peak=true:framelog=verbose -f null -`;
const TWO_PASSES = ['sh', fileURLToPath(new URL('podcast.sh', import.meta.url))];

function readSummary(log) {
  const figure = (label) => Number(log.match(new RegExp(`Summary:.*?${label}:\\s+(\\S+)`, 's'))[1]);
  return { loudnessLufs: figure('I'), loudnessRangeLu: figure('LRA'), truePeakDb: figure('Peak') };
}

function measureFile(path) {
  const [program, ...args] = ebur128(path).split(' ');
  return readSummary(spawnSync(program, args, { encoding: 'utf8' }).stderr);
}

function expectNear(ours, theirs, tolerances) {
  for (const [key, tolerance] of Object.entries(tolerances))
    assert.ok(Math.abs(ours[key] - theirs[key]) <= tolerance, `${key} is ${theirs[key]}, against our ${ours[key]}`);
}

function preparePodcast() {
  const voice = process.env.SPEECH ?? makeWav('voice.wav', { channels: 1, sampleRate: 44_100, seconds: 10 }, speech());
  ffmpeg('-stream_loop', '-1', '-i', voice, ...'-vn -t 600 -ac 1 -ar 44100 -b:a 96k talk.mp3'.split(' '));
  makeMp3('bed.mp3', 480);
}

export const LOUDNESS_WORKS = {
  loudness: {
    title: 'Measure the loudness and true peak of 10 min of stereo',
    prepare: () => makeMusic('album.wav', 600),
    ours: [...DRUMHEAD, ...'info album.wav --measure --json'.split(' ')],
    read: (_output, { stdout, stderr }) => (stdout ? JSON.parse(stdout) : readSummary(stderr)),
    agree: (ours, theirs) => expectNear(ours, theirs, { loudnessLufs: 0.1, loudnessRangeLu: 0.5, truePeakDb: 0.15 }),
    peers: { 'ffmpeg ebur128': ebur128('album.wav') },
  },
  podcast: {
    title: 'A podcast: stretch 10 min of MP3 speech, mix it with MP3 music, normalize it, and write MP3',
    prepare: preparePodcast,
    ours: 'mix talk.mp3 --tempo 1.25 bed.mp3 --gain -14 --normalize -16LUFS --bitrate 192',
    output: 'out.mp3',
    read: measureFile,
    // ffmpeg does not correct for its limiter or for the encoder, so it lands lower.
    agree(ours, theirs) {
      assert.ok(Math.abs(ours.loudnessLufs + 16) <= 0.2 && ours.truePeakDb <= -1, JSON.stringify(ours));
      expectNear(ours, theirs, { loudnessLufs: 1.5, loudnessRangeLu: 3 });
    },
    peers: { 'ffmpeg, two passes': { command: TWO_PASSES } },
  },
};
