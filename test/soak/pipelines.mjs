// Short pipelines, one after another, that take files, kernel memory, codecs and threads, and end in every way.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { DebugFilter, link, Pipeline, run, Time } from 'drumhead/core';
import { onWorker } from 'drumhead/core/worker';
import {
  AudioMixer,
  Decoder,
  FileSink,
  FileSource,
  FlacEncoder,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  render,
  ToneSource,
  WavEncoder,
  Wsola,
} from 'drumhead/elements';
import { assertFlat } from './gauge.mjs';

const ENCODERS = { wav: WavEncoder, flac: FlacEncoder, mp3: Mp3Encoder, ogg: OggVorbisEncoder, opus: OggOpusEncoder };
const EXTENSIONS = Object.keys(ENCODERS);
/** A thread takes as long to start as dozens of pipelines take to run. This is prime, so it meets every ending. */
const ONE_WORKER_IN = 47;

const failure = new Error('On purpose');

/** What is done to a pipeline in mid-stream, and whether its `done` then rejects. */
const ENDINGS = [
  { act: () => {} },
  { act: (pipeline) => void pipeline.stop() },
  { act: (pipeline) => void pipeline.terminate() },
  { act: (pipeline) => void pipeline.terminate({ force: true }) },
  { act: (_pipeline, controller) => controller.abort(failure), rejects: true },
  { act: () => Promise.reject(failure), rejects: true },
];

function stretcher(index) {
  const options = { tempo: 1.25 };
  if (index % ONE_WORKER_IN > 0) return new Wsola(options);
  return onWorker(Wsola, { module: import.meta.resolve('drumhead/elements'), options });
}

async function runOne(index, folder) {
  const extension = EXTENSIONS[index % EXTENSIONS.length];
  const { act, rejects = false } = ENDINGS[index % ENDINGS.length];
  const [pipeline, controller, mixer] = [new Pipeline(), new AbortController(), new AudioMixer()];
  let buffers = 0;
  const handleBuffer = () => ++buffers === 2 && act(pipeline, controller);
  pipeline.spec([
    link(new FileSource({ path: `${folder}/in.${extension}` }))
      .to(new Decoder())
      .to(stretcher(index))
      .to(mixer),
    link(new ToneSource({ duration: Time.milliseconds(200), streamFormat: { sampleRate: 8000 } })).to(mixer),
    link(mixer)
      .to(new DebugFilter({ handleBuffer }))
      .to(new ENCODERS[extension]())
      .to(new FileSink({ path: `${folder}/out` })),
  ]);
  const error = await pipeline.start({ signal: controller.signal }).done.catch((reason) => reason);
  assert.equal(error?.cause ?? error, rejects ? failure : undefined);
  assert(buffers >= 2);
}

export async function soakPipelines(pipelines, folder) {
  const tone = new ToneSource({ duration: Time.milliseconds(250), streamFormat: { sampleRate: 16_000 } });
  await run(
    link(tone)
      .to(new WavEncoder())
      .to(new FileSink({ path: `${folder}/tone.wav` })),
  );
  for (const extension of EXTENSIONS) {
    await render({ clips: [{ file: `${folder}/tone.wav` }] }, { output: `${folder}/in.${extension}` });
  }

  let index = 0;
  await assertFlat('pipelines started and ended', pipelines, async (count) => {
    for (const end = index + count; index < end; index++) await runOne(index, folder);
  });
  assert.deepEqual(
    readdirSync(folder).filter((name) => name.endsWith('.tmp')),
    [],
  );
}
