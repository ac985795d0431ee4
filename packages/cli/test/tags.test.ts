import { writeFileSync } from 'node:fs';
import { probe } from '@drumhead/elements';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { BIN, execute } from '../../../test/support/processes.js';

test('--tag sets, repeats and removes tags, and info lists chapters in seconds', async () => {
  const path = scratch();
  const drumhead = (line) => execute(process.execPath, [BIN, ...line.split(' ')], { cwd: path() });
  const chapters = [
    { title: 'One', start: 0, end: 0.25 },
    { title: '二', start: 0.25, end: 1 },
  ];
  const clips = [{ file: 'in.raw', raw: { sampleFormat: 's16le', sampleRate: 8000, channels: 1 } }];
  writeFileSync(path('in.raw'), new Uint8Array(16_000));
  writeFileSync(
    path('t.json'),
    JSON.stringify({ version: 1, tags: { album: 'Days', genre: 'Jazz' }, chapters, clips }),
  );

  await drumhead('render t.json --tag title=a=b --tag artist=弦 --tag ARTIST=Медь --tag genre= -o out.flac');
  expect((await probe(path('out.flac'))).tagLists).toEqual({ album: ['Days'], title: ['a=b'], artist: ['弦', 'Медь'] });
  const info = JSON.parse((await drumhead('info out.flac --json')).text);
  expect([info.tags.artist, info.chapters]).toEqual(['弦; Медь', chapters]);
  expect((await drumhead('render t.json --tag title -o out.flac')).stderr).toContain('such as title=Dawn');
});
