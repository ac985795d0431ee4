import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { render } from '@drumhead/elements';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, PEERS, scratch } from '../../../test/support/fixtures.js';
import { boxesIn } from '../src/codecs/mp4/boxes.js';
import { Interleaver } from '../src/codecs/mux/interleaver.js';
import { SoundClock } from '../src/codecs/tracks/sound-clock.js';
import { withLengths } from '../src/codecs/video/annex-b.js';
import { VideoTimes } from '../src/codecs/video/video-times.js';
import { cut } from './signals.js';

const PICTURES = '-f lavfi -i testsrc=s=32x32:r=30000/1001:d=1.2';
/** Silence, and a tone from 0.5 s. */
const SOUND = '-f lavfi -i sine=r=16000:d=0.6,adelay=500';
const H264 = '-c:v libx264 -pix_fmt yuv420p -bf 2 -g 15 -x264-params b-adapt=0';
const VP9 = '-c:v libvpx-vp9 -pix_fmt yuv420p -g 15 -deadline realtime';

/** Makes a file with ffmpeg, by one command or several. Each later one reads what the one before it made. */
function make(name, ...commands) {
  const at = scratch();
  const path = (step) => at(`${step} ${name}`);
  for (const [step, command] of commands.entries())
    ffmpeg([...command.split(' ').map((word) => (word === 'LAST' ? path(step - 1) : word)), path(step)]);
  return path(commands.length - 1);
}

async function convert(clip, extension, options = {}) {
  const [output, warnings] = [scratch()(`out.${extension}`), []];
  const logger = { warn: (message) => warnings.push(message) };
  await render({ clips: [clip].flat() }, { output, logger, ...options }).catch((error) => {
    expect(existsSync(output)).toBe(false);
    throw error;
  });
  return { output, warnings };
}

function videoOf(path, times = 'pts_time') {
  const entries = `packet=data_hash,${times},flags:stream=codec_name,width,sample_aspect_ratio:stream_side_data=rotation`;
  const { packets, streams } = ffprobe(
    path,
    '-select_streams',
    'v',
    '-show_data_hash',
    'md5',
    '-show_entries',
    entries,
  );
  return { packets, streams };
}

/** When the tone begins, by the file's own clock. */
function toneSeconds(path) {
  const bytes = ffmpeg([
    '-copyts',
    '-i',
    path,
    '-af',
    'aresample=8000:async=1:min_hard_comp=0.001:first_pts=0',
    '-f',
    's8',
    '-',
  ]);
  return new Int8Array(bytes).findIndex((sample) => Math.abs(sample) > 6) / 8000;
}

describe.skipIf(!PEERS)('video is copied untouched and in sync', () => {
  test.each([
    [
      'a rotated MOV with B-frames and late sound',
      'in.mov',
      'mp4',
      [
        `${PICTURES} ${SOUND} ${H264} -c:a pcm_s16le`,
        '-i LAST -itsoffset 0.25 -i LAST -map 0:v -map 1:a -c copy -metadata:s:v rotate=90',
      ],
    ],
    [
      'an MP4 whose edit list hides its first pictures',
      'in.mp4',
      'mp4',
      [`${PICTURES} ${SOUND} ${H264}`, '-ss 0.3 -i LAST -c copy'],
    ],
    [
      'Matroska with late pictures',
      'in.mkv',
      'mp4',
      [`-itsoffset 0.2 ${PICTURES} ${SOUND} ${H264} -fps_mode passthrough -c:a flac`],
    ],
    ['WebM with transparency', 'in.webm', 'webm', [`${PICTURES} ${SOUND} ${VP9} -pix_fmt yuva420p -c:a libvorbis`]],
    ['VP9 in MP4', 'in.mp4', 'webm', [`${PICTURES} ${SOUND} ${VP9} -r 25`]],
  ])('from %s', async (_what, name, extension, commands) => {
    const file = make(name, ...commands);
    const { output, warnings } = await convert({ file, gainDb: 1 }, extension);
    const times = name.endsWith('.mkv') ? 'pts_time' : 'pts_time,dts_time';
    const [before, after] = [file, output].map((path) => videoOf(path, times));
    expect([after.packets, warnings]).toEqual([before.packets, []]);
    expect(after.streams).toMatchObject(before.streams);
    expect(Math.abs(toneSeconds(output) - toneSeconds(file))).toBeLessThan(0.002);
  });

  test('from a transport stream, whose clock starts anywhere, and starts again midway', async () => {
    const steps = [`${PICTURES} ${SOUND} ${H264} -c:a aac`, '-i LAST -c copy -output_ts_offset 95441.7'];
    const [file, wrapping] = [make('in.ts', steps[0]), make('in.ts', ...steps)];
    const { output, warnings } = await convert({ file: wrapping }, 'mp4');
    expect(warnings).toEqual([]);
    const pictures = (path) => ffmpeg(['-i', path, '-an', '-fps_mode', 'passthrough', '-f', 'md5', '-']).toString();
    const lag = (path) => toneSeconds(path) - videoOf(path).packets[0].pts_time;
    expect(pictures(output)).toBe(pictures(file));
    expect(Math.abs(lag(output) - lag(file))).toBeLessThan(0.002);
  });

  test('from fragments with no edit list, in which the first packet of sound is stretched', async () => {
    const file = make('in.mp4', `${PICTURES} ${SOUND} ${H264} -ar 48000 -movflags frag_keyframe+empty_moov`);
    const { output, warnings } = await convert({ file }, 'mp4');
    expect([videoOf(output).packets, warnings]).toEqual([videoOf(file).packets, []]);
    expect(Math.abs(toneSeconds(output) - toneSeconds(file))).toBeLessThan(0.002);
  });

  test('or else with a warning, if the sound is longer than its timestamps say', async () => {
    const file = make('in.mkv', `${PICTURES} ${SOUND},asetpts=PTS/2 ${H264} -c:a pcm_s16le`);
    expect((await convert({ file }, 'mp4')).warnings).toEqual([expect.stringMatching(/up to \d+ ms out of sync/)]);
  });

  test('from a pipe to a pipe, with a pause in the sound that shows only in its timestamps', async () => {
    const sound = '-f lavfi -i sine=r=16000:d=0.4,adelay=256,asetpts=PTS+gt(T\\,0.1)*0.5/TB';
    const file = make('in.mkv', `${PICTURES} ${sound} ${H264} -c:a pcm_s16le`);
    const [stream, path] = [new PassThrough(), scratch()('out.mp4')];
    const timeline = { clips: [{ file: Readable.from(cut(readFileSync(file), 999)) }] };
    const [bytes] = await Promise.all([buffer(stream), render(timeline, { output: stream, format: 'mp4', end: true })]);
    writeFileSync(path, bytes);
    expect(videoOf(path).packets).toEqual(videoOf(file).packets);
    expect(toneSeconds(path)).toBeCloseTo(0.756, 2);
  });
});

describe.skipIf(!PEERS)('video that is not copied', () => {
  const tracksIn = (path) =>
    [...boxesIn([...boxesIn(readFileSync(path))][1].body)].filter(({ type }) => type === 'trak');

  test('is refused with the reason, or dropped on request', async () => {
    const file = make('in.mp4', `${PICTURES} ${SOUND} ${H264}`);
    for (const [clips, extension, reason] of [
      [{ file, tempo: 2 }, 'mp4', /length of its sound would change from 1.1 s to 550 ms.*--no-video/s],
      [{ file, from: 0.5 }, 'mp4', /length of its sound would change/],
      [{ file, at: 0.1, duration: 1 }, 'mp4', /would be moved/],
      [{ clips: [{ file }] }, 'mp4', /in a group/],
      [[{ file }, { file }], 'mp4', /more than one clip has video/],
      [{ file: make('in.ogv', `${PICTURES} ${SOUND}`) }, 'webm', /it is Theora.*--no-video/s],
      [{ file }, 'webm', /it is H.264, and the .webm that Drumhead writes holds only VP8, VP9 or AV1.*Write .mp4/s],
    ]) {
      const refusal = { code: 'VIDEO_NOT_COPIED', message: expect.stringMatching(reason) };
      await expect(convert(clips, extension)).rejects.toMatchObject(refusal);
    }
    for (const [extension, options] of [
      ['mp4', { video: false }],
      ['m4a', {}],
    ]) {
      const { output, warnings } = await convert({ file, tempo: 4 }, extension, options);
      expect([tracksIn(output).length, warnings]).toEqual([1, []]);
    }
  });

  test.each([
    ['mp4', `${H264} -movflags frag_keyframe+empty_moov`],
    ['webm', VP9],
  ])('is refused in joined %s files, whose sound is read to the end', async (extension, flags) => {
    const file = make(`in.${extension}`, `${PICTURES} ${SOUND} ${flags}`);
    writeFileSync(file, readFileSync(file), { flag: 'a' });
    await expect(convert({ file }, extension)).rejects.toThrow(/joined end to end/);
  });

  test('is not cover art, which lets the length change', async () => {
    const file = make('in.mka', `${PICTURES},trim=end_frame=1 ${SOUND} -map 0 -map 1 -c:v mjpeg -c:a flac`);
    expect(tracksIn((await convert({ file, tempo: 4 }, 'mp4')).output)).toHaveLength(1);
  });

  test('is named in a warning with the other streams that are left out', async () => {
    const subtitles = `data:text/plain;base64,${btoa('1\n00:00:00,000 --> 00:00:01,000\nHello\n')}`;
    const file = make(
      'in.mkv',
      `${PICTURES} ${SOUND} -f srt -i ${subtitles} -map 0 -map 0 -map 1 -map 1 -map 2 ${H264} -c:a flac`,
    );
    expect((await convert({ file }, 'mp4')).warnings).toEqual([
      expect.stringContaining('1 other sound track, 1 other video track, 1 subtitle track'),
    ]);
  });
});

test('sound from a pipe is written while the pipe is still open, though the output could take video', async () => {
  const [file, output] = [new PassThrough(), new PassThrough()];
  const raw = { sampleFormat: 's16le', sampleRate: 48_000, channels: 1 };
  const source = await convert({ file: Readable.from([new Uint8Array(48_000)]), raw }, 'webm');
  const rendering = render({ clips: [{ file }] }, { output, format: 'webm' });
  file.write(readFileSync(source.output));
  await new Promise((resolve) => output.once('data', resolve));
  file.end();
  expect(await rendering).toEqual({ duration: 500_000_000n });
});

test('pictures are decoded in order, and never after they are shown', () => {
  const times = new VideoTimes([10, 40, 20, 30, 50], 60, 10);
  expect([0, 1, 2, 3, 4, 5].map((index) => times.dtsOf(index))).toEqual([0, 10, 20, 30, 40, 50]);
  expect(times.edits).toEqual([
    { from: undefined, seconds: 1 },
    { from: 10, seconds: 5 },
  ]);
});

test('an edit list with several cuts keeps them all', () => {
  const stated = [
    { from: 100, seconds: 1 },
    { from: 130, seconds: 2 },
  ];
  expect(new VideoTimes([-10, 0, 10, 20, 30, 40], 50, 10, { edits: stated }).edits.map(({ from }) => from)).toEqual([
    0, 30,
  ]);
});

test.each([
  ['rounded timestamps', [5, 5.001, 5.001], 5, 0.001],
  ['a stretched first packet', [5, 5.08, 5.08, 5.08], 5.06, 0.06],
  ['a break in the timestamps', [5, 5, -60, -60], 5, 65],
])('sound begins where it fits best, with %s', (_what, starts, start, error) => {
  const clock = new SoundClock();
  for (const each of starts) clock.add(each);
  expect([clock.startSeconds, clock.errorSeconds]).toEqual([expect.closeTo(start, 6), expect.closeTo(error, 6)]);
});

test('start codes of three and four bytes become lengths', () => {
  const packet = Uint8Array.of(0, 0, 0, 1, 9, 1, 0, 0, 1, 7, 0, 1, 0, 0, 0, 1, 5, 0);
  expect([...withLengths(packet)]).toEqual([0, 0, 0, 2, 9, 1, 0, 0, 0, 3, 7, 0, 1, 0, 0, 0, 1, 5]);
});

test('sound and video are written in the order of their times, and the stream that is ahead is named', () => {
  const written = [];
  const interleaver = new Interleaver({ timescale: 1, soundStartSeconds: 1.5 });
  const muxer = {
    addSound: () => written.push('sound'),
    addVideo: ({ dts }) => written.push(dts),
    finish: () => written.push('end'),
  };
  for (const dts of [0, 1, 2]) interleaver.addVideo({ dts });
  expect(interleaver.ahead).toBe('video');
  const sound = interleaver.feed(muxer, { sampleRate: 1, primingFrames: 1 });
  for (let count = 0; count < 3; count++) sound.addSound(new Uint8Array(1), 1);
  expect(interleaver.ahead).toBe('sound');
  sound.finish();
  interleaver.addVideo({ dts: 3 });
  interleaver.endVideo();
  expect(written).toEqual([0, 'sound', 1, 'sound', 2, 'sound', 3, 'end']);
});
