import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Time } from '@drumhead/core';
import { probe, WavEncoder } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';
import { describe, expect, test, vi } from 'vitest';
import { FIXTURES, ffmpeg, fixture, PEERS, readWith, scratch } from '../../../test/support/fixtures.js';
import { BIN, execute, ROOT } from '../../../test/support/processes.js';
import { decode, encodeFile } from '../../elements/test/files.js';
import {
  channelOf,
  decibels,
  formatOf,
  levelAt,
  peak,
  pitchHz,
  rms,
  sine,
  streamOf,
  synthesise,
} from '../../elements/test/signals.js';
import { clockTime } from '../src/terminal.js';

const toneFile = async (hz, rate, options) =>
  (
    await encodeFile(
      new WavEncoder(options),
      streamOf(synthesise(rate, 1, sine(hz, rate, 0.4)), formatOf('s16le', rate)),
    )
  ).bytes;

/** A folder with two tones of one second, and ways to run the command in it. */
async function studio() {
  const path = scratch();
  writeFileSync(path('low.wav'), await toneFile(200, 8000));
  writeFileSync(path('high tone é.wav'), await toneFile(1000, 16_000, { tags: { title: 'Red\x1b[31m' } }));
  const drumhead = (args, options) =>
    execute(process.execPath, [BIN, ...(Array.isArray(args) ? args : args.split(' '))], { cwd: path(), ...options });
  const shell = (line) =>
    execute('bash', ['-c', `set -o pipefail; drumhead() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`], {
      cwd: path(),
    });
  return { path, drumhead, shell, heard: (name) => decode(readFileSync(path(name))) };
}

describe('mix', () => {
  test('applies each track option to the file before it, with or without -i', async () => {
    const { drumhead, heard } = await studio();
    const result = await drumhead([
      ...'mix low.wav --tempo 2 --pan -1 -i'.split(' '),
      'high tone é.wav',
      ...'--gain -6dB --at 500ms --pan=1 --channels 2 -o out.WAV --bits 24'.split(' '),
    ]);
    expect(result).toMatchObject({ status: 0, stderr: '', text: '' });
    const output = await heard('out.WAV');
    const [left, right] = [0, 1].map((channel) => channelOf(samplesOf(output), 2, channel));
    expect(output.streamFormat).toMatchObject({ ...formatOf('s24le', 16_000, 2), totalFrames: 24_000 });
    expect([peak(left.subarray(8000)), peak(right.subarray(0, 8000))]).toEqual([0, 0]);
    expect(levelAt(left.subarray(0, 8000), 200, 16_000)).toBeCloseTo(0.4, 2);
    expect(levelAt(right.subarray(8000), 1000, 16_000)).toBeCloseTo(0.2, 2);
  });

  test('limits by default, and warns when it clamps instead', async () => {
    const { drumhead } = await studio();
    expect((await drumhead('mix low.wav low.wav low.wav -o out.wav')).stderr).toBe('');
    expect((await drumhead('mix low.wav low.wav low.wav -o out.wav --clipping clamp')).stderr).toMatch(
      /^drumhead: warning: \d+ samples were beyond full scale[^\n]*\n$/,
    );
  });

  test.skipIf(!FIXTURES || !PEERS)(
    'makes an episode from real recordings, whose music is where ffmpeg puts it',
    async () => {
      const { path, drumhead } = await studio();
      const [voice, music] = [fixture('audio/real/speech-female-16k.wav'), fixture('audio/real/music-jazz.wav')];
      await drumhead([
        'mix',
        '-i',
        voice,
        '--tempo',
        '1.25',
        '-i',
        music,
        '--gain',
        '-12',
        '--at',
        '2s',
        '-o',
        'episode.wav',
      ]);
      await drumhead(['convert', voice, '--tempo', '1.25', '-o', 'voice.wav']);
      const graph =
        '[0]aresample=44100:resampler=soxr,pan=stereo|c0=c0|c1=c0[v];[1]aformat=flt,volume=-12dB,adelay=2000:all=1[m];[v][m]amix=normalize=0';
      ffmpeg(['-i', path('voice.wav'), '-i', music, '-filter_complex', graph, '-c:a', 'pcm_f32le', path('peer.wav')]);
      const [ours, theirs] = ['episode.wav', 'peer.wav'].map((name) => readWith('ffmpeg', path(name)).samples);
      expect(ours).toHaveLength(2 * 17 * 44_100);
      expect(decibels(rms(ours.map((sample, index) => sample - theirs[index])) / rms(theirs))).toBeLessThan(-40);
    },
  );
});

test('the flags of a track are the keys of a timeline', async () => {
  const { path, drumhead } = await studio();
  const bed = { file: 'low.wav', from: 0.1, to: 0.3, loop: true, duration: 3, fadeIn: 0.2, fadeOut: 1, duckDb: 9 };
  const clips = [bed, { file: 'low.wav', at: 1, pitch: 5 }];
  writeFileSync(path('show.json'), JSON.stringify({ version: 1, combine: 'average', clips }));
  await drumhead('render show.json -o a.wav --normalize -20LUFS');
  await drumhead(
    'mix low.wav --from 0.1 --to 300ms --loop --duration 3 --fade-in 0.2 --fade-out 1 --duck 9 low.wav --at 1 --pitch 5 --attenuate --normalize -20lufs -o b.wav',
  );
  expect(readFileSync(path('a.wav')).equals(readFileSync(path('b.wav')))).toBe(true);
  expect(JSON.parse((await drumhead('info a.wav --json --measure --waveform a.svg')).text)).toMatchObject({
    duration: 3,
    loudnessLufs: expect.closeTo(-20, 1),
  });
  expect(readFileSync(path('a.svg'), 'utf8')).toMatch(/^<svg .*<polygon/s);
});

test.skipIf(process.platform !== 'linux')('a result that cannot be written fails, but a warning does not', async () => {
  const { path, shell } = await studio();
  expect(await shell('drumhead info low.wav >/dev/full')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Cannot write to standard output'),
  });
  expect((await shell('drumhead convert low.wav -o - >/dev/full')).status).toBe(1);
  expect((await shell('drumhead convert low.wav --gain 20 -o out.wav 2>/dev/full')).status).toBe(0);
  expect(existsSync(path('out.wav'))).toBe(true);
});

describe('convert', () => {
  test.each([
    ['--pitch 12', 8000, 400],
    ['--speed 2x', 4000, 400],
    ['--speech --tempo 4', 2000, 200],
    ['--method music --tempo 2', 4000, 200],
  ])('with %s gives %i frames at %i Hz', async (flags, frames, hz) => {
    const { drumhead, heard } = await studio();
    await drumhead(`convert ${flags} low.wav -o out.flac`);
    const samples = samplesOf(await heard('out.flac'));
    expect([samples.length, pitchHz(samples.subarray(0, -400), 8000)]).toEqual([frames, expect.closeTo(hz, 0)]);
  });

  test('chooses the kind of file by its extension or by --format', async () => {
    const { path, drumhead } = await studio();
    const outputs = [
      ['a.Mp3 --bitrate 32k', 'mp3'],
      ['a.ogg', 'vorbis'],
      ['a.opus', 'opus'],
      ['a.dat --format flac', 'flac'],
      ['a.wav --sample-format mulaw --dither', 'mulaw'],
    ];
    for (const [args, codec] of outputs) {
      await drumhead(`convert low.wav -o ${args}`);
      expect(await probe(path(args.split(' ')[0]))).toMatchObject({ codec, duration: Time.seconds(1) });
    }
  });

  test('reads and writes pipes, with or without a header', async () => {
    const { path, shell } = await studio();
    const line =
      'cat low.wav | drumhead convert - -o - | drumhead convert - -o - --format raw --sample-format f32 | drumhead convert - --raw f32:8000:1 --bits 16 -o out.wav';
    expect(await shell(line)).toMatchObject({ status: 0, stderr: '' });
    expect(readFileSync(path('out.wav')).equals(readFileSync(path('low.wav')))).toBe(true);
  });

  test.skipIf(!PEERS)('gives a pipe the exact length, so that ffmpeg and SoX have no complaint', async () => {
    const { shell } = await studio();
    const readers = {
      wav: 'sox -t wav - -t s16 -',
      flac: 'sox -t flac - -t s16 -',
      ogg: 'ffmpeg -v warning -i - -f s16le -',
    };
    for (const [format, reader] of Object.entries(readers)) {
      const line = `drumhead mix low.wav --tempo 0.7 --at 0.3 high*.wav --rate 11025 --format ${format} -o - | ${reader} | wc -c`;
      expect(await shell(line)).toMatchObject({ status: 0, stderr: '', text: `${2 * (3308 + 15_751)}\n` });
    }
  });

  test('ends quietly when its reader has had enough', async () => {
    const { shell } = await studio();
    for (const output of ['-', '/dev/stdout']) {
      expect(await shell(`drumhead convert low.wav --at 9:00:00 -o ${output} | head -c 4`)).toMatchObject({
        status: 0,
        stderr: '',
        text: 'RIFF',
      });
    }
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('leaves an earlier output, and nothing else, on %s', async (signal) => {
    const { path, drumhead } = await studio();
    const [before, bytes] = [readdirSync(path()), readFileSync(path('low.wav'))];
    const started = async (child) => {
      child.stdin.write(bytes.subarray(0, 9000));
      await vi.waitFor(() => expect(readdirSync(path())).toHaveLength(3), 30_000);
      child.kill(signal);
    };
    expect(await drumhead('convert - -o low.wav', { started })).toMatchObject({ signal, stderr: '' });
    expect([readdirSync(path()), readFileSync(path('low.wav')).equals(bytes)]).toEqual([before, true]);
  });

  test('and when the file cannot grow any more', async () => {
    const { path, shell } = await studio();
    writeFileSync(path('out.wav'), 'old');
    const { status, stderr } = await shell("trap '' XFSZ; ulimit -f 8; drumhead convert low.wav -o out.wav");
    expect([status, stderr, readdirSync(path()).length, readFileSync(path('out.wav'), 'utf8')]).toEqual([
      1,
      expect.stringContaining('Cannot write "out.wav"'),
      3,
      'old',
    ]);
  });

  test.skipIf(process.platform !== 'linux')('shows a progress bar on a terminal, and takes it away again', async () => {
    const { shell } = await studio();
    const { text } = await shell(`script -qec '"${process.execPath}" "${BIN}" convert low.wav -o out.wav' /dev/null`);
    expect(text).toMatch(/\r[█░]+ +\d+% {2}0:0\d\.\d \/ 0:01\.0/);
    expect(text.endsWith('\r\x1b[K')).toBe(true);
  });
});

test('info describes a file, as JSON or as text that cannot steer a terminal', async () => {
  const { drumhead } = await studio();
  expect(JSON.parse((await drumhead(['info', 'high tone é.wav', '--json'])).text)).toEqual({
    ...{
      file: 'high tone é.wav',
      container: 'wav',
      codec: 'pcm',
      lossy: false,
      sampleFormat: 's16le',
      sampleRate: 16_000,
    },
    ...{ channels: 1, frames: 16_000, duration: 1, tags: { title: 'Red\x1b[31m' }, chapters: [], cues: [] },
    ...{ track: 1, tracks: [{ track: 1, codec: 'pcm', readable: true, sampleRate: 16_000, channels: 1 }] },
  });
  expect((await drumhead(['info', 'high tone é.wav'])).text.split('\n').slice(3)).toEqual([
    'format     s16le, 16000 Hz, 1 channel',
    'frames     16000',
    'duration   0:01.000',
    'tag title  Red\\u001b[31m',
    '',
  ]);
});

test.each([
  ['mix low.wav gone.wav -o out.wav', 1, 'Cannot read "gone.wav": there is no such file.'],
  ['mix low.wav page.mp3 -o out.wav', 1, '"page.mp3" is not audio: it looks like an HTML page.'],
  ['convert . -o out.wav', 1, 'it is a folder'],
  ['convert low.wav -o nowhere/out.wav', 1, 'its folder does not exist'],
  ['convert low.wav -o ./low.wav', 1, 'is also an input'],
  ['info gone.wav', 1, 'no such file'],
  ['convert low.wav -o out.wma', 2, 'End the name in .wav'],
  ['convert low.wav --output=', 2, 'the name of a file'],
  ['convert low.wav -o out.wav --at 99999:00:00', 2, 'to 10000 hours'],
  ['convert low.wav -o out.wav --loop', 2, 'never end'],
  ['convert low.wav -o out.wav --from 2 --to 1', 2, '--to must be later'],
  ['convert low.wav -o out.wav --normalize -16', 2, 'such as -16LUFS'],
  ['convert low.wav -o out.wav --normalize -16LUFS --true-peak 1', 2, 'Levels below full scale are negative'],
  ['convert low.wav -o out.wav --true-peak -2dBTP', 2, 'only when normalizing to a loudness'],
  ['render page.mp3 -o out.wav', 1, '"page.mp3", line 1, column 1'],
  ['info low.wav --waveform low.wav', 1, 'would replace'],
  ['convert low.wav -o out.wav --tempo 0', 2, 'from 0.1 to 10'],
  ['convert low.wav -o out.wav --tempo 1,5', 2, 'not a comma'],
  ['convert low.wav -o out.wav --tmepo 2', 2, 'Did you mean --tempo?'],
  ['convert low.wav -o out.wav --bits 16 --sample-format f32', 2, 'contradicts'],
  ['convert low.wav low.wav -o out.wav', 2, 'too many arguments'],
  ['convert low.wav', 2, '--output'],
  ['mix --gain -3 low.wav -o out.wav', 2, '--gain comes before any file'],
  ['mix low.wav --gain -3 --gain 2 -o out.wav', 2, 'given twice'],
  ['convert low.wav --speech --method music -o out.wav', 2, '--method contradicts an earlier --method or --speech'],
  ['mix -o out.wav', 2, 'at least one file'],
  ['mix - - -o out.wav', 2, 'only once'],
  ['mxi', 2, 'Did you mean mix?'],
])('"%s" exits with %i and one line', async (args, status, words) => {
  const { path, drumhead } = await studio();
  writeFileSync(path('page.mp3'), '<html>Not found</html>');
  const result = await drumhead(args);
  expect(result).toMatchObject({ status, text: '', stderr: expect.stringMatching(/^drumhead: [^\n]+\n$/) });
  expect([result.stderr, existsSync(path('out.wav')), readdirSync(path()).length]).toEqual([
    expect.stringContaining(words),
    false,
    3,
  ]);
});

test('help has examples, and the version is that of the package', async () => {
  const { drumhead } = await studio();
  for (const args of ['--help', 'mix --help', 'convert -h', 'help info'])
    expect(await drumhead(args)).toMatchObject({ status: 0, text: expect.stringContaining('Examples:') });
  expect((await drumhead('--version')).text.trim()).toBe(JSON.parse(readFileSync(`${ROOT}package.json`)).version);
});

test('times are written as people write them', () => {
  expect([59.96, 3662].map((seconds) => clockTime(Time.seconds(seconds)))).toEqual(['1:00.0', '1:01:02.0']);
});
