// How late the blocks of many whole agent calls are, in real time on one thread. Each call has the pipeline of
// examples/voice-agent.mjs, and no socket.
// node calls.mjs [CALLS]
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugSink, iterate, link, Pipeline, PushSource, StreamSource, Time } from '@drumhead/core';
import { Decoder, LiveAudioMixer, PlayQueue, RawEncoder, VoiceDetector } from '@drumhead/elements';
import { mumble, sampled } from '../examples/sounds.mjs';

const CALLS = Number(process.argv[2] ?? 200);
const PACKET_MS = 20;
const PACKET_BYTES = 160;
/** A caller talks for 1.5 s at the start of each turn, and so interrupts the reply to the turn before. */
const TURN_SECONDS = 5;
const MEASURED_SECONDS = 4 * TURN_SECONDS;

const line = { sampleRate: 8000, channels: 1 };
const raw = { sampleFormat: 's16le', sampleRate: 24_000, channels: 1 };
const [reply] = sampled((time) => mumble(time, 220), TURN_SECONDS, raw.sampleRate).stream;

/** One turn of a caller, as mu-law. The hiss of the line gives the detector work in the pauses too. */
async function callersTurn() {
  const sound = (time) => (time < 1.5 ? mumble(time) : 0) + 0.003 * Math.sin((time * line.sampleRate) ** 2);
  const source = new StreamSource(sampled(sound, TURN_SECONDS, line.sampleRate));
  const payloads = [];
  for await (const { payload } of iterate(link(source).to(new RawEncoder({ companding: 'mulaw' }))))
    payloads.push(payload);
  return Buffer.concat(payloads);
}

const turn = await callersTurn();
let counts = { interruptions: 0, underruns: 0 };

class Call {
  pipeline = new Pipeline();
  /** For each block, when it came less its place in the stream, in milliseconds. */
  offsets = [];
  #caller = new PushSource();
  #voice = new PlayQueue();
  #began = performance.now();
  #sentPackets = 0;
  #receivedBlocks = 0;

  constructor() {
    const streamFormat = { sampleFormat: 's16le', ...line };
    const handleBuffer = () => this.offsets.push(performance.now() - PACKET_MS * this.#receivedBlocks++);
    this.pipeline.spec([
      link(this.#caller)
        // A machine that cannot keep up is to give a poor figure, and no overflow.
        .viaIn('input', { toiletCapacity: 10_000 })
        .to(new Decoder({ raw: { sampleFormat: 'mulaw', ...line } }))
        .to(new VoiceDetector())
        .to(new DebugSink({ handleEvent: (event) => this.#hear(event) })),
      link(this.#voice)
        .to(new LiveAudioMixer({ streamFormat, latency: Time.milliseconds(60) }))
        .to(new RawEncoder({ companding: 'mulaw' }))
        .to(new DebugSink({ handleBuffer })),
    ]);
    this.pipeline.events$.subscribe(({ notification }) => {
      if (notification?.type === 'underrun') counts.underruns++;
    });
    this.pipeline.start({ logger: console });
  }

  /** Pushes the packets that the caller has spoken by now. */
  receive(now) {
    while (this.#began + PACKET_MS * this.#sentPackets <= now) {
      const at = (PACKET_BYTES * this.#sentPackets++) % turn.length;
      this.#caller.push(turn.subarray(at, at + PACKET_BYTES));
    }
  }

  async #hear({ type }) {
    if (type === 'speechStart') this.#voice.interrupt();
    if (type !== 'speechEnd') return;
    const { played, interrupted } = await this.#voice.enqueue(reply, { raw }).finished;
    if (interrupted && played > 0n) counts.interruptions++;
  }
}

const calls = [];
const network = setInterval(() => {
  const now = performance.now();
  for (const call of calls) call.receive(now);
}, 2);
// The calls begin over the length of one turn, so that they do not all talk at once.
while (calls.length < CALLS) {
  calls.push(new Call());
  await sleep((1000 * TURN_SECONDS) / CALLS);
}
await sleep(1000 * TURN_SECONDS);

counts = { interruptions: 0, underruns: 0 };
const firstBlocks = calls.map(({ offsets }) => offsets.length);
const before = process.cpuUsage();
await sleep(1000 * MEASURED_SECONDS);
const { user, system } = process.cpuUsage(before);
const { interruptions, underruns } = counts;
// The most punctual block of each call is taken to be on time.
const delays = calls.flatMap(({ offsets }, index) => {
  const onTime = Math.min(...offsets);
  return offsets.slice(firstBlocks[index]).map((offset) => offset - onTime);
});
clearInterval(network);
await Promise.all(calls.map(({ pipeline }) => pipeline.terminate()));

delays.sort((a, b) => a - b);
const late = (part) => `${delays[Math.floor(part * delays.length)].toFixed(1)} ms`;
const load = `${((user + system) / 1e4 / MEASURED_SECONDS).toFixed(1)}% of a core`;
console.log(
  `${CALLS} agent calls: ${load}, ${interruptions} of ${(CALLS * MEASURED_SECONDS) / TURN_SECONDS} replies interrupted, ${underruns} underruns; blocks late by ${late(0.5)} (median), ${late(0.99)} (99th percentile)`,
);
