// A user's program, which touches each part that a faulty package could lose.
import assert from 'node:assert/strict';
import { DebugFilter, DrumheadError, Filter, link, run, Sink, Time } from '@drumhead/core';
import { onWorker } from '@drumhead/core/worker';
import { FileSink, FileSource, probe, render, ToneSource, toBytes, WavEncoder, Wsola } from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { ServiceError, serve } from '@drumhead/server';
import { assertSameAudio, runElement, TestingSink } from '@drumhead/testing';
import { Halve } from './halve.js';

// The types are there, and are not `any`.
// @ts-expect-error A file's bytes are not raw audio.
link(new FileSource({ path: 'tone.wav' })).to(new Wsola());

// All packages share one core.
assert(new Wsola() instanceof Filter);
assert(new TestingSink() instanceof Sink);
assert(ServiceError.prototype instanceof DrumheadError);

// The kernels run.
let kernelBytes = 0;
const handleBuffer = () => {
  kernelBytes = Math.max(kernelBytes, kernelMemory().usedBytes);
};
await run(
  link(new ToneSource({ duration: Time.seconds(2) }))
    .to(new Wsola({ tempo: 2 }))
    .to(new DebugFilter({ handleBuffer }))
    .to(new WavEncoder())
    .to(new FileSink({ path: 'tone.wav' })),
);
assert(kernelBytes > 0);
assert.equal((await probe('tone.wav')).frames, 48_000);

// The user's own element runs on a worker thread.
const halved = await runElement(onWorker(Halve, { module: new URL('./halve.js', import.meta.url) }), {
  streamFormat: { type: 'rawAudio', sampleFormat: 'f32le', sampleRate: 8000, channels: 1 },
  input: [toBytes(Float32Array.of(1, -0.5))],
});
assertSameAudio(halved, [0.5, -0.25]);
assert(Number(halved.buffers[0].metadata?.threadId) > 0);

// Every codec is found.
for (const output of ['tone.flac', 'tone.mp3', 'tone.ogg', 'tone.opus', 'tone.m4a', 'tone.webm']) {
  await render({ clips: [{ file: 'tone.wav' }] }, { output });
  const { frames, measurement } = await probe(output, { measure: true });
  assert.deepEqual([output, frames, Math.round(measurement?.peakDb ?? 0)], [output, 48_000, -12]);
}

// The service finds its .proto files.
const service = await serve({ directory: 'recordings', host: '127.0.0.1', port: 0 });
assert(service.port > 0);
await service.close();
