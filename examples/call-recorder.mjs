// Records a call in which speakers come and go. Each sends Opus packets with timestamps on the call's clock, over a
// network that delays them unevenly, and the file has each where it was spoken.
// node call-recorder.mjs [OUT]
import { setTimeout as sleep } from 'node:timers/promises';
import { iterate, link, Pipeline, Source, StreamSource, Time } from '@drumhead/core';
import { FileSink, LiveAudioMixer, OpusDecoder, OpusEncoder, opusPackets, WavEncoder } from '@drumhead/elements';
import { mumble, sampled } from './sounds.mjs';

/** Pushes packets as the network hands them over. */
class Speaker extends Source {
  output = this.outputPad({ accepts: opusPackets(), flowControl: 'push' });

  handlePlaying() {
    this.output.sendFormat({ type: 'opus', channels: 1 });
  }

  // A message waits its turn, so a packet may come before the speaker plays.
  handleInfo(packet) {
    this.backlog.push(packet);
    if (this.playback === 'playing') this.output.send(this.backlog.splice(0));
  }

  backlog = [];
}

class Recorder extends Pipeline {
  #mixer = new LiveAudioMixer({
    streamFormat: { sampleFormat: 's16le', sampleRate: 48_000, channels: 2 },
    latency: Time.milliseconds(500),
  });

  constructor(path) {
    super();
    this.spec(
      link(this.#mixer)
        .to(new WavEncoder())
        .to(new FileSink({ path, atomic: false })),
    );
  }

  /** A speaker who sends rubbish crashes alone. */
  join(name, pan) {
    const speaker = new Speaker();
    this.spec(link(speaker).to(new OpusDecoder()).viaIn('input', { options: { pan } }).to(this.#mixer), {
      crashGroup: name,
    });
    return speaker;
  }

  leave(name) {
    return this.removeChildren(name, { drain: true });
  }
}

async function packetsOf(hertz, seconds) {
  const voice = new StreamSource(sampled((time) => mumble(time, hertz), seconds, 48_000));
  const packets = [];
  for await (const packet of iterate(link(voice).to(new OpusEncoder()))) packets.push(packet);
  return packets;
}

const output = process.argv[2] ?? 'call.wav';
const [low, high] = await Promise.all([packetsOf(110, 1), packetsOf(220, 1)]);
const recorder = new Recorder(output).start({ logger: console });
await recorder.whenIdle();
const began = performance.now();
const until = (time) => sleep(Time.asMilliseconds(time) - (performance.now() - began));

async function takePart(name, pan, joinsAt, packets) {
  await until(joinsAt);
  const speaker = recorder.join(name, pan);
  for (const [index, { payload, pts }] of packets.entries()) {
    await until(joinsAt + pts + Time.milliseconds((index * 37) % 80));
    speaker.post({ payload, pts: joinsAt + pts });
  }
  await recorder.whenIdle();
  await recorder.leave(name);
}

await Promise.all([takePart('host', -1, Time.seconds(0.5), low), takePart('guest', 1, Time.seconds(1.25), high)]);
await recorder.stop();
console.log(`Wrote ${output}`);
