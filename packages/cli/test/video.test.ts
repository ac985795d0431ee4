import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, PEERS, scratch } from '../../../test/support/fixtures.js';
import { BIN, execute } from '../../../test/support/processes.js';

test.skipIf(!PEERS)('a job copies video, and --no-video or "video": false lets the length change', async () => {
  const path = scratch();
  const drumhead = (line) => execute(process.execPath, [BIN, ...line.split(' ')], { cwd: path() });
  const codecsIn = (name) => ffprobe(path(name), '-show_streams').streams.map((stream) => stream.codec_name);
  const inputs = '-f lavfi -i testsrc=s=32x32:d=0.5 -f lavfi -i sine=r=16000:d=0.5 -c:v libx264';
  ffmpeg([...inputs.split(' '), path('in.mp4')]);
  const jobs = [
    { output: 'copy.mp4', timeline: { clips: [{ file: 'in.mp4' }] }, normalize: '-16 LUFS', truePeakDb: -2 },
    { output: 'sound', format: 'webm', timeline: { clips: [{ file: 'in.mp4', tempo: 2 }] }, video: false },
  ];
  writeFileSync(path('jobs.jsonl'), jobs.map((job) => JSON.stringify(job)).join('\n'));

  const [refused, ...others] = await Promise.all([
    drumhead('convert in.mp4 --tempo 2 -o quick.mp4'),
    drumhead('convert in.mp4 --tempo 2 --no-video -o sound.mp4'),
    drumhead('batch jobs.jsonl --threads 1'),
  ]);
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/"in.mp4" has video.*length.*--no-video/) });
  expect(others.map(({ status }) => status)).toEqual([0, 0]);
  expect(['copy.mp4', 'sound.mp4', 'sound'].map(codecsIn)).toEqual([['h264', 'aac'], ['aac'], ['opus']]);
});
