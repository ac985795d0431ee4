import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Time } from '@drumhead/core';
import { parseTime, probe, render, timelineSchema } from '@drumhead/elements';
import { samplesOf } from '@drumhead/testing';
import Ajv from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { execute, ROOT } from '../../../test/support/processes.js';
import { range } from '../../core/test/support.js';
import { checkTimeline } from '../src/timeline/check.js';
import { CLIP_FIELDS } from '../src/timeline/fields.js';
import { decode } from './files.js';
import { saveWav } from './saved.js';
import { formatOf, noise, sine, synthesise } from './signals.js';

/** A folder with one short sound, and a way to render a timeline that is saved in it. */
async function project() {
  const path = scratch();
  mkdirSync(path('drums'));
  await saveWav(path('drums', 'tóm.wav'), [0.5, 0.25], formatOf('s16le', 1000));
  const rendered = async (text, options) => {
    writeFileSync(path('beat.json'), typeof text === 'string' || Buffer.isBuffer(text) ? text : JSON.stringify(text));
    await render(path('beat.json'), { output: path('out.wav'), ...options });
    return [...samplesOf(await decode(readFileSync(path('out.wav'))))];
  };
  const problems = (text) =>
    rendered(text).then(
      () => 'none',
      (error) => error.problems.map(({ place, message }) => `${place}: ${message}`),
    );
  return { path, rendered, problems };
}

describe('a timeline reads the same', () => {
  const text = '{\n  "version": 1,\n  "clips": [{ "file": "drums/tóm.wav", "at": "1ms" }]\n}\n';
  const utf16 = (source) => Buffer.from(source, 'utf16le');

  test.each([
    ['as it is', text],
    ['with a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', utf16(`\ufeff${text}`)],
    ['in big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['in UTF-16 with no mark', utf16(text)],
    ['with comments and trailing commas', `// A beat\n${text.replace(' }]', ', /* soft */ },],')}`],
    ['with a backslash', text.replace('/', '\\')],
    ['with an escaped backslash', text.replace('/', '\\\\')],
    ['with an escaped accent', text.replace('ó', '\\u00f3')],
    ['with a decomposed accent', text.normalize('NFD')],
  ])('%s', async (_, saved) => {
    expect(await (await project()).rendered(saved)).toEqual([0, 0.5, 0.25]);
  });
});

describe('problems', () => {
  test('are all reported with their places, before anything is written', async () => {
    const { path, problems } = await project();
    const clips = [
      { file: 'a', gian: 1, at: '1,5s' },
      { clips: [{ file: 'a', loop: 'true', envelope: { sustain: 2 } }, {}] },
      { file: 'a', from: 2, to: 1 },
    ];
    expect(await problems({ clips })).toEqual([
      'version: is required. Add "version": 1.',
      'clips[0].gian: unknown key; did you mean gainDb?',
      expect.stringMatching(/^clips\[0\]\.at: must be a time .*"1,5s"\. Write a point, not a comma\.$/),
      expect.stringMatching(/^clips\[1\]\.clips\[0\]\.loop: .*Leave out the quotes/),
      expect.stringMatching(/^clips\[1\]\.clips\[0\]\.envelope\.sustain: /),
      'clips[1].clips[1]: must have a file or clips of its own.',
      'clips[2].to: must be later than from (2 s), but is 1 s.',
    ]);
    expect(existsSync(path('out.wav'))).toBe(false);
  });

  test('include every file that cannot be read', async () => {
    const clips = [
      { file: 'gone.wav' },
      { file: 'drums/tóm.wav' },
      { clips: [{ file: 'beat.json' }, { file: 'drums' }] },
    ];
    expect(await (await project()).problems({ version: 1, clips })).toEqual([
      expect.stringMatching(/^clips\[0\]\.file: .*gone\.wav/),
      expect.stringMatching(/^clips\[2\]\.clips\[0\]\.file: .*beat\.json/),
      expect.stringMatching(/^clips\[2\]\.clips\[1\]\.file: .*drums/),
    ]);
  });

  const nested = (depth) => `{"version":1,"clips":[${'{"clips":['.repeat(depth)}${']}'.repeat(depth)}]}`;

  test.each(
    [
      ['{"version": 2, "tracks": []}', 'it is version 2, but this Drumhead reads up to version 1'],
      ['{"version": 1,\n "clips": [{"at": 1,5}]}', 'line 2, column 21: a number has a comma in it'],
      ['{“version”: 1}', 'straight double quotes'],
      ['{"version": 1, "clips": [', 'at the end of the file'],
      ['', 'line 1, column 1'],
      [Buffer.from('{"version": 1,\n"clips": [{"file": "tóm"}]}', 'latin1'), 'line 2: it is not UTF-8 text'],
      ['{"version": 1, "clips": [], "clips": []}', 'clips: is given twice'],
      ['{"version": 1, "clips": [], "__proto__": {}}', '__proto__: unknown key'],
      ['{"version": 1, "clips": [{"file": "a", "loop": true}]}', 'would never end'],
      [nested(33), 'nested at most 32 deep'],
      [nested(100_000), 'nested at most 32 deep'],
    ].map(([text, words]) => [words, text]),
  )('say "%s"', async (words, text) => {
    expect(await (await project()).problems(text)).toEqual([expect.stringContaining(words)]);
  });

  test('are none at the limit of nesting, and with no clips', async () => {
    expect(await (await project()).rendered(nested(32))).toEqual([]);
  });

  test('include too many clips', () => {
    expect(() => checkTimeline({ clips: Array(1_000_001) })).toThrow('at most 1000000 clips');
  });
});

test('times are read as people write them', () => {
  expect(['2.5', '2.5 s', '250ms', '1:02.5', '1:01:02'].map((text) => Time.asSeconds(parseTime(text)))).toEqual([
    2.5, 2.5, 0.25, 62.5, 3662,
  ]);
  expect(['-1', '1:75', '2 weeks', '', '1e3', '1,5'].filter((text) => parseTime(text) !== undefined)).toEqual([]);
});

describe('the schema', () => {
  const published = JSON.parse(readFileSync(`${ROOT}schema/timeline.schema.json`, 'utf8'));

  test('that is published is the present one; `npm run schema` writes it', () => {
    expect(published).toEqual(timelineSchema());
  });

  test('agrees with the checker', () => {
    const validate = new Ajv().compile(published);
    const value = fc.constantFrom(
      ...[-200, -1, 0.5, 1, 12, 1e9, true, null, '', '1s', '1:02', '1,5', 'linear'],
      ...[[], {}, [{ file: 'a' }], [{}], { sustain: 0.5 }, { sampleFormat: 'u8', sampleRate: 1, channels: 1 }],
    );
    const accepts = (timeline) => {
      try {
        return Boolean(checkTimeline(timeline, 'a.json'));
      } catch ({ code }) {
        return code !== 'INVALID_TIMELINE' && code;
      }
    };
    fc.assert(
      fc.property(fc.constantFrom(...Object.keys(CLIP_FIELDS), 'other'), value, (key, given) => {
        const timeline = { version: 1, clips: [{ file: 'a', duration: 1, [key]: given }] };
        expect(accepts(timeline)).toBe(validate(timeline));
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describe('normalizing', () => {
  async function normalized(samples, normalize, { piped = false } = {}) {
    const [path, passes, warned] = [scratch(), [], []];
    await saveWav(path('in.wav'), samples, formatOf('f32le', 16_000));
    await render(
      { clips: [{ file: piped ? Readable.from([readFileSync(path('in.wav'))]) : path('in.wav') }] },
      {
        output: path('out.wav'),
        sampleFormat: 's16le',
        normalize,
        logger: { warn: (message) => warned.push(message) },
        onProgress: ({ pass, rendered, total }) => rendered === total && passes.push(pass),
      },
    );
    return { ...(await probe(path('out.wav'), { measure: true })).measurement, passes, warned };
  }
  const tone = synthesise(32_000, 1, sine(440, 16_000, 2));

  test.each([false, true])('reaches a peak or a loudness in two passes (piped: %s)', async (piped) => {
    const passes = ['measuring', 'writing'];
    expect(await normalized(tone, { peakDb: -1 }, { piped })).toMatchObject({ peakDb: expect.closeTo(-1), passes });
    expect(await normalized(tone, { loudnessLufs: -16 }, { piped })).toMatchObject({
      loudnessLufs: expect.closeTo(-16),
      passes,
    });
  });

  test('makes up for the loudness that the limiter takes', async () => {
    const hiss = noise(1, 0.02);
    const spiky = synthesise(64_000, 1, (frame) => (frame % 4000 === 0 ? 0.5 : hiss()));
    expect(await normalized(spiky, { loudnessLufs: -16 })).toMatchObject({
      loudnessLufs: expect.closeTo(-16, 1),
      warned: [],
    });
  });

  test('leaves silence as it is, and says so', async () => {
    expect(await normalized(new Float32Array(100), { peakDb: -1 })).toMatchObject({
      peakDb: -Infinity,
      warned: [expect.stringContaining('silent')],
    });
  });
});

test('an abort leaves the earlier output as it was', async () => {
  const { path, rendered } = await project();
  const controller = new AbortController();
  writeFileSync(path('out.wav'), 'earlier');
  const timeline = { version: 1, clips: [{ file: 'drums/tóm.wav', loop: true, duration: '100:00:00' }] };
  await expect(
    rendered(timeline, { signal: controller.signal, onProgress: () => controller.abort('enough') }),
  ).rejects.toBe('enough');
  expect(readFileSync(path('out.wav'), 'utf8')).toBe('earlier');
});

test('hundreds of long files can sound at once with few file descriptors', async () => {
  const path = scratch();
  const bytes = Buffer.alloc(100_000, 129);
  const raw = { sampleFormat: 'u8', sampleRate: 8000, channels: 1 };
  for (const index of range(300)) writeFileSync(path(`${index}.raw`), bytes);
  const clips = range(300).map((index) => ({ file: `${index}.raw`, raw }));
  writeFileSync(path('many.json'), JSON.stringify({ version: 1, combine: 'average', clips }));
  const line = `ulimit -n 128; "$0" "$1" render many.json --format raw -o -`;
  const { stdout, stderr } = await execute('bash', ['-c', line, process.execPath, `${ROOT}dist/cli/bin.js`], {
    cwd: path(),
  });
  expect([stderr, stdout.equals(bytes)]).toEqual(['', true]);
});

test('a waveform has a lane for each channel, and a name that stays text', async () => {
  const path = scratch()('<a&b>.wav');
  await saveWav(
    path,
    synthesise(10_000, 2, (_, channel) => channel),
    formatOf('f32le', 8000, 2),
  );
  const { waveform } = await probe(path, { waveform: true });
  const heights = [...waveform.matchAll(/points="(.*?)"/g)].map(([, points]) => new Set(points.match(/(?<=,)[\d.]+/g)));
  expect(heights).toEqual([new Set(['60.0']), new Set(['122.4'])]);
  expect(waveform).toContain('<title>&#60;a&#38;b&#62;.wav</title>');
});
