// The sound of a voice agent on a telephone line: speech in bursts over a bed that ducks and loops, until the caller
// interrupts. What comes out is 8 kHz mu-law in packets of 20 ms, paced in real time.
// node voice-agent.mjs [OUT [MUSIC]]
import { createWriteStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { link, Pipeline, StreamSink, StreamSource, Time } from '@drumhead/core';
import { LiveAudioMixer, Player, RawEncoder } from '@drumhead/elements';
import { chords, mumble, sampled, saved } from './sounds.mjs';

const [output = 'call.ul', music = await saved(chords, 1.6)] = process.argv.slice(2);
const line = createWriteStream(output); // A socket, in earnest.

// A synthesiser delivers far faster than it speaks. Its audio waits in this stream until it is due.
const speech = new PassThrough();
const synthesise = (seconds) => sampled((time) => mumble(time, 310), seconds, 24_000);
function say(seconds) {
  const [audio] = synthesise(seconds).stream;
  for (let at = 0; at < audio.length; at += 48_000) speech.write(audio.subarray(at, at + 48_000));
}

const mixer = new LiveAudioMixer({
  streamFormat: { sampleFormat: 's16le', sampleRate: 8000, channels: 1 },
  latency: Time.milliseconds(60),
});
const pipeline = new Pipeline();
pipeline.spec([
  link(new Player({ file: music, loop: true }))
    .viaIn('input', { options: { gainDb: -6, duckDb: -15 } })
    .to(mixer),
  link(new StreamSource({ stream: speech, streamFormat: synthesise(0).streamFormat }))
    .viaIn('input', { id: 'agent' })
    .to(mixer),
  link(mixer)
    .to(new RawEncoder({ companding: 'mulaw' }))
    .to(new StreamSink({ stream: line })),
]);
pipeline.start({ logger: console });

await sleep(800);
say(10);
await sleep(1200);

// The caller has started to talk. Drop what the stream holds, and then what the pipeline does.
while (speech.read() !== null);
const played = mixer.track('agent').flush();
console.log(`Interrupted after ${Time.asSeconds(played).toFixed(1)} s of 10`);

await sleep(2300);
await pipeline.stop();
