// Records a call in which speakers come and go. Each sends Opus packets with timestamps on the call's clock, over a
// network that reorders, repeats and loses them, and the file has each speaker whole and where they spoke.
// node call-recorder.mjs [OUT]
import { setTimeout as sleep } from 'node:timers/promises';
import { iterate, link, Pipeline, PushSource, StreamSource, Time } from '@drumhead/core';
import { FileSink, JitterBuffer, LiveAudioMixer, OpusDecoder, OpusEncoder, WavEncoder } from '@drumhead/elements';
import { mumble, sampled } from './sounds.mjs';

const ms = Time.milliseconds;
const path = process.argv[2] ?? 'call.wav';
const [low, high] = await Promise.all([packetsOf(110), packetsOf(220)]);

const streamFormat = { sampleFormat: 's16le', sampleRate: 48_000, channels: 2 };
const mixer = new LiveAudioMixer({ streamFormat, latency: ms(800) });
const recorder = new Pipeline().start({ logger: console });
recorder.spec(
  link(mixer)
    .to(new WavEncoder())
    .to(new FileSink({ path, atomic: false })),
);
await recorder.whenIdle();
const began = performance.now();

await Promise.all([takePart('host', -1, ms(500), low), takePart('guest', 1, ms(1250), high)]);
await recorder.stop();
console.log(`Wrote ${path}`);

/** Each speaker is a crash group, so that a fault in one leaves the recording going. */
async function takePart(name, pan, joinsAt, packets) {
  await until(joinsAt);
  const speaker = new PushSource({ streamFormat: { type: 'opus', channels: 1 } });
  const decoded = link(speaker)
    .to(new JitterBuffer({ latency: ms(200) }))
    .to(new OpusDecoder());
  recorder.spec(decoded.viaIn('input', { options: { pan } }).to(mixer), { crashGroup: name });
  await transmit(packets, joinsAt, (packet) => speaker.push(packet));
  await recorder.removeChildren(name, { drain: true });
}

// The rest stands in for the speakers and the network.

/** Delays each packet by up to 80 ms. Of every twelve, it loses one and repeats one. */
async function transmit(packets, start, receive) {
  const deliveries = packets.map(async ({ payload, pts }, sequenceNumber) => {
    await until(start + pts + ms((sequenceNumber * 37) % 80));
    const packet = { payload, pts: start + pts, metadata: { sequenceNumber } };
    if (sequenceNumber % 12 !== 6) receive(packet);
    if (sequenceNumber % 12 === 9) receive(packet);
  });
  await Promise.all(deliveries);
}

function until(time) {
  return sleep(Math.max(Time.asMilliseconds(time) - (performance.now() - began), 0));
}

async function packetsOf(hertz) {
  const voice = new StreamSource(sampled((time) => mumble(time, hertz), 1, 48_000));
  const packets = [];
  for await (const packet of iterate(link(voice).to(new OpusEncoder({ expectedLoss: 0.1 })))) packets.push(packet);
  return packets;
}
