// A whole episode. A loud host and a quiet guest are trimmed and levelled, music drops under them, and the result is an
// MP3 at -16 LUFS with chapters and cover art.
// node podcast.mjs [OUT [HOST GUEST MUSIC COVER]]
import { readFile } from 'node:fs/promises';
import { FakeSink, Time } from '@drumhead/core';
import { render } from '@drumhead/elements';
import { chords, saved, savedCover, speaker } from './sounds.mjs';

const [
  output = 'episode.mp3',
  hostFile = await saved(speaker(130, 1.5), 10, 16_000, 'host.m4a'),
  guestFile = await saved(speaker(220, 0.1), 10, 16_000, 'guest.webm'),
  musicFile = await saved(chords, 6.4),
  coverFile = savedCover(),
] = process.argv.slice(2);

const voice = (file) => ({ file, trimSilence: true, maxPause: '0.6s', level: -16 });
const [host, guest] = [voice(hostFile), voice(guestFile)];

// Each part starts when the one before it has ended, which depends on how much silence goes.
const lengthOf = async (clip) => (await render({ clips: [clip] }, { output: new FakeSink() })).duration;
const hostAt = Time.seconds(3);
const guestAt = hostAt + (await lengthOf(host));
const closingAt = guestAt + (await lengthOf(guest));
const end = closingAt + Time.seconds(4);

const episode = {
  tags: { title: 'Episode 1', album: 'The Drumhead Show' },
  chapters: [
    { title: 'Opening', start: 0 },
    { title: 'The host', start: hostAt },
    { title: 'The guest', start: guestAt },
    { title: 'Closing', start: closingAt },
  ],
  clips: [
    { ...host, at: hostAt },
    { ...guest, at: guestAt },
    { file: musicFile, loop: true, duration: end, gainDb: -6, duckDb: -12, fadeIn: 0.5, fadeOut: 3 },
  ],
};
const cover = { mimeType: /\.png$/i.test(coverFile) ? 'image/png' : 'image/jpeg', bytes: await readFile(coverFile) };

await render(episode, { output, pictures: [cover], normalize: { loudnessLufs: -16 }, logger: console });
console.log(`Wrote ${output} (${Time.pretty(end)})`);
