// How late the blocks of a live mix are, in real time on one thread: with 1,000 inputs, and with none.
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugSink, link, Pipeline, Source, Time } from '@drumhead/core';
import { LiveAudioMixer, rawAudio, toBytes } from '@drumhead/elements';

const WARM_UP_SECONDS = 3;
const SECONDS = 10;
const streamFormat = { type: 'rawAudio', sampleFormat: 's16le', sampleRate: 48_000, channels: 2 };
const payload = toBytes(Int16Array.from({ length: 2 * 960 }, (_, index) => 1000 * Math.sin(index / 9)));

/** Pushes 20 ms every 20 ms, on a timer of its own, as a caller would. */
class Caller extends Source {
  output = this.outputPad({ accepts: rawAudio(), flowControl: 'push' });

  handlePlaying() {
    this.output.sendFormat(streamFormat);
    this.startTimer('packet', Time.milliseconds(20));
  }

  handleTick() {
    this.output.send({ payload });
  }
}

/** The share of a core that the whole process takes over the next seconds. */
async function load() {
  const before = process.cpuUsage();
  await sleep(1000 * SECONDS);
  const { user, system } = process.cpuUsage(before);
  return `${((user + system) / 1e4 / SECONDS).toFixed(2)}% of a core`;
}

async function measure(label, inputs) {
  const [mixer, pipeline, delays] = [new LiveAudioMixer({ streamFormat }), new Pipeline(), []];
  const handleBuffer = ({ pts }) => void delays.push(Time.asMilliseconds(Time.monotonic() - pts));
  const ids = Array.from({ length: inputs }, (_, id) => id);
  pipeline.spec([
    ids.map((id) =>
      link(new Caller())
        .viaIn('input', { id, options: { gainDb: -20, pan: (id % 3) - 1 } })
        .to(mixer),
    ),
    link(mixer).to(new DebugSink({ handleBuffer })),
  ]);
  pipeline.start();
  await sleep(1000 * WARM_UP_SECONDS);
  delays.length = 0;
  const share = await load();
  const underruns = ids.reduce((sum, id) => sum + mixer.track(id).underruns, 0);
  await pipeline.terminate({ force: true });
  delays.sort((a, b) => a - b);
  const late = (part) => `${(delays[Math.floor(part * delays.length)] - delays[0]).toFixed(1)} ms`;
  console.log(
    `${label}: ${share}, ${underruns} underruns; blocks late by ${late(0.5)} (median), ${late(0.99)} (99th percentile)`,
  );
}

const timer = setInterval(() => {}, 20);
console.log(`An empty timer of 20 ms: ${await load()}`);
clearInterval(timer);
await measure('An idle live mixer in a new process', 0);
await measure('1,000 live inputs', 1000);
await measure('An idle live mixer after that', 0);
