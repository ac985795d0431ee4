import { probe } from '@drumhead/elements';
import { expect, test } from 'vitest';
import { ffmpeg, PEERS, scratch } from '../../../test/support/fixtures.js';
import { BIN, execute } from '../../../test/support/processes.js';

test.skipIf(!PEERS)('--keep-gaps keeps the pause of an Ogg Opus recording, which is otherwise warned of', async () => {
  const path = scratch();
  const drumhead = (line) => execute(process.execPath, [BIN, ...line.split(' ')], { cwd: path() });
  const source = ['-f', 'lavfi', '-i', 'sine=440:r=48000:d=2:samples_per_frame=960'];
  ffmpeg([
    ...source,
    '-af',
    'asetpts=PTS+gte(T\\,1)*2/TB',
    '-c:a',
    'libopus',
    '-page_duration',
    '20000',
    path('a.opus'),
  ]);

  const [plain, kept, info] = await Promise.all(
    ['convert a.opus -o plain.wav', 'convert a.opus --keep-gaps -o kept.wav', 'info a.opus --keep-gaps --json'].map(
      drumhead,
    ),
  );
  expect(plain.stderr.match(/pause of 2 s.*--keep-gaps/g)).toHaveLength(1);
  expect([kept.stderr, info.stderr]).toEqual(['', '']);
  const frames = async (name) => (await probe(path(name))).frames;
  expect([await frames('plain.wav'), await frames('kept.wav'), JSON.parse(info.text).frames]).toEqual([
    96_000, 192_000, 192_000,
  ]);
});
