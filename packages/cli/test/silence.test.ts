import { readFileSync, writeFileSync } from 'node:fs';
import { probe, WavEncoder } from '@drumhead/elements';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, execute } from '../../../test/support/processes.js';
import { encodeFile } from '../../elements/test/files.js';
import { formatOf, streamOf } from '../../elements/test/signals.js';
import { frames, joined, quiet, RATE, tone } from '../../elements/test/silence-signals.js';

test('the flags list silence, remove it and level the rest, also from a pipe', async () => {
  const path = scratch();
  const talk = streamOf(joined(quiet(1), tone(1), quiet(2), tone(1)), formatOf('s16le', RATE));
  writeFileSync(path('in.wav'), (await encodeFile(new WavEncoder(), talk)).bytes);
  const drumhead = (line, input) => execute(process.execPath, [BIN, ...line.split(' ')], { cwd: path(), input });
  const [text, json, converted, idle] = await Promise.all([
    drumhead('info in.wav --silences'),
    drumhead('info in.wav --silence -60dB --json'),
    drumhead('convert - --trim-silence --max-pause 500ms --level -20LUFS -o out.wav', readFileSync(path('in.wav'))),
    drumhead('convert in.wav --silence -40 -o idle.wav'),
  ]);
  expect(idle).toMatchObject({ status: 2, stderr: expect.stringContaining('Add --trim-silence or --max-pause') });
  expect(text.text).toMatch(/silences +2 under -40 dB\n.*\nsilence +0:02.000 to 0:04.000 \(2.00 s\)\n$/);
  expect(JSON.parse(json.text)).toMatchObject({
    silenceDb: -60,
    silences: [
      { start: 0, end: 1, duration: 1 },
      { start: 2, end: 4, duration: 2 },
    ],
  });
  const output = await probe(path('out.wav'), { measure: true });
  expect([converted.stderr, output.frames]).toEqual(['', frames(2.55)]);
  expect(output.measurement.loudnessLufs).toBeCloseTo(-20, 0);
});
