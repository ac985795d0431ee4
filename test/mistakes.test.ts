// The slips of a first day. Each must end in a message that says what to do, or else simply work.

import { FakeSink, Filter, link, Pipeline, run } from '@drumhead/core';
import {
  AudioMixer,
  FileSink,
  Gain,
  OggOpusEncoder,
  OpusEncoder,
  render,
  ToneSource,
  Trim,
  toFloat32,
  toInt16,
  WavEncoder,
} from '@drumhead/elements';
import * as Testing from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, ms, probe, thrownBy } from '../packages/core/test/support.js';
import { formatOf } from '../packages/elements/test/signals.js';
import { scratch } from './support/fixtures.js';
import { BIN, execute, runScript } from './support/processes.js';

const FLOATS = formatOf('f32le', 8000);
const tone = () => new ToneSource({ duration: ms(100) });
const filterThat = (handleBuffer) => probe(Filter, { input: {}, output: {} }, { handleBuffer });
const collector = (said = []) => ({ said, warn: (message) => said.push(message) });

describe('in a pipeline', () => {
  test('a forgotten start()', async () => {
    const { status, stderr } = await runScript(`
      import { FakeSink, link, Pipeline, StreamSource } from '@drumhead/core';
      const pipeline = new Pipeline();
      pipeline.spec(link(new StreamSource({ stream: [] })).to(new FakeSink()));
      await pipeline.done;`);
    expect([status, stderr]).toEqual([1, expect.stringContaining('has not been started. Call start()')]);
  });

  test('a chain in place of options', async () => {
    const mixer = new AudioMixer();
    await expect(run(link(tone()).to(mixer), link(mixer).to(new FakeSink()))).rejects.toThrow('run([first, second])');
    expect(() => new Pipeline(chain(tone(), new FakeSink()))).toThrow('pipeline.spec(…)');
    expect(() => new Pipeline([chain(tone(), new FakeSink())])).toThrow('pipeline.spec(…)');
  });

  test('one element in two places', async () => {
    const gain = new Gain();
    await expect(run(chain(tone(), gain, new Trim(), gain, new FakeSink()))).rejects.toThrow('a second instance');
  });

  test("a pad's option among the link's", () => {
    expect(() => link(tone()).viaIn('input', { gainDb: -3 })).toThrow('{ options: { gainDb: … } }');
    expect(() => link(tone()).viaIn('input', { option: {} })).toThrow('Did you mean "options"?');
  });

  test('a mixer with no inputs', async () => {
    const spec = link('mixer', new AudioMixer()).to(new FakeSink());
    const pipeline = Testing.Pipeline.start({ spec, virtualTime: true });
    await pipeline.runUntilIdle();
    expect(pipeline.explain()).toContain('pipeline/mixer has no input linked.');
  });

  test('a forgotten await', () => {
    expect(() => new Trim({ to: Promise.resolve(1n) })).toThrow('Await it.');
    expect(() => new Trim(Promise.resolve({}))).toThrow('Await it.');
  });
});

describe('in an element', () => {
  test.each([
    ['a buffer', (_pad, buffer) => buffer],
    ['several', (_pad, buffer) => [buffer]],
    ['one in a promise', async (_pad, buffer) => buffer],
  ])('returning %s instead of sending it', async (_, handleBuffer) => {
    await expect(run(chain(tone(), filterThat(handleBuffer), new FakeSink()))).rejects.toMatchObject({
      code: 'RETURNED_BUFFER',
      fix: 'Call this.output.send(buffer).',
    });
  });

  test('a typed array as a payload loses nothing', async () => {
    const halve = filterThat((_pad, { payload }) => {
      halve.output.send({ payload: toFloat32(payload).map((sample) => sample / 2) });
    });
    const result = await Testing.runElement(halve, { streamFormat: FLOATS, input: [Float32Array.of(1, 0.5, -1)] });
    Testing.assertSameAudio(result, [0.5, 0.25, -0.5]);
    expect(toInt16(Buffer.from([9, 1, 0, 2, 0]).subarray(1))).toEqual(Int16Array.of(1, 2));
  });

  test('a view of the wrong thing', () => {
    expect(() => toFloat32(new Uint8Array(6))).toThrow('If it is not f32le, put an AudioConverter');
    expect(() => toFloat32(undefined)).toThrow('handleBuffer(pad, { payload })');
  });
});

describe('with files', () => {
  test('bare Opus packets', async () => {
    const spec = chain(tone(), new OpusEncoder(), new FileSink({ path: scratch()('a.opus') }));
    await expect(run(spec)).rejects.toMatchObject({ code: 'MISSING_ENCODER', fix: expect.stringMatching(/OggOpus/) });
  });

  test.each([
    ['a.MP3', WavEncoder, [expect.stringContaining('will hold wav')]],
    ['a.ogg', OggOpusEncoder, []],
    ['a.bin', WavEncoder, []],
  ])('an encoder for %s', async (name, Encoder, said) => {
    const logger = collector();
    await run(chain(tone(), new Encoder(), new FileSink({ path: scratch()(name) })), { logger });
    expect(logger.said).toEqual(said);
  });

  async function withTone() {
    const path = scratch();
    await run(chain(tone(), new WavEncoder(), new FileSink({ path: path('a.wav') })));
    return { path, drumhead: (line) => execute(process.execPath, [BIN, ...line.split(' ')], { cwd: path() }) };
  }

  test('milliseconds in a timeline', async () => {
    const [{ path }, logger] = [await withTone(), collector()];
    const clips = [50, '50ms'].map((fadeOut) => ({ file: path('a.wav'), fadeOut }));
    await render({ clips }, { output: path('b.wav'), logger });
    expect(logger.said).toEqual([expect.stringMatching(/A fade of 50 s .* A plain number is seconds/)]);
  });

  test.each([
    ['render a.wav -o b.wav', 1, /it is audio, not a timeline/],
    ['convert a.wav -o b.wav --rate 48', 2, /such as 48000 or 44.1 kHz.* Add the unit/],
    ['mix a.wav a.wav -o b.wav --gain -3', 0, /--gain applies to a.wav alone/],
    ['mix a.wav \x1b[31m.wav -o b.wav --gain -3', 1, /^\P{Cc}*--gain applies to \P{Cc}* alone/u],
    ['mix -o b.wav a.wav a.wav --gain -3', 0, /^$/],
  ])('drumhead %s', async (line, status, said) => {
    const { drumhead } = await withTone();
    expect(await drumhead(line)).toMatchObject({ status, stderr: expect.stringMatching(said) });
  });

  test.each([
    ['44.1k', 44_100],
    ['22.05kHz', 22_050],
    ['100Hz', 100],
  ])('--rate %s', async (text, sampleRate) => {
    const { drumhead } = await withTone();
    await drumhead(`convert a.wav -o b.wav --rate ${text}`);
    expect(JSON.parse((await drumhead('info b.wav --json')).text)).toMatchObject({ sampleRate });
  });
});

describe.each([true, false])('in a test whose pipeline has ended: %s', (autoFinish) => {
  async function played() {
    const spec = link('source', tone()).to('gain', new Gain()).to('sink', new Testing.Sink());
    const pipeline = Testing.Pipeline.start({ spec, virtualTime: true, autoFinish });
    await pipeline.runUntilIdle();
    return pipeline;
  }

  const { assertEndOfStream, refuteEndOfStream, refutePipelineNotified, refuteSinkBuffer } = Testing;

  test.each(Object.entries({ refuteSinkBuffer, refuteEndOfStream, refutePipelineNotified, assertEndOfStream }))(
    '%s on a misspelt child',
    async (_, assertion) => {
      const refusal = assertion(await played(), 'snik', undefined, { timeout: 0n });
      await expect(refusal).rejects.toThrow('Did you mean "sink"?');
    },
  );

  test('a refutation on a child that is no testing sink', async () => {
    const pipeline = await played();
    await expect(Testing.refuteSinkBuffer(pipeline, 'gain')).rejects.toThrow('is no TestingSink');
    await Testing.refuteSinkFlush(pipeline, 'sink');
  });

  test.each(Object.entries({ refuteSinkBuffer, refuteEndOfStream }))(
    'options to %s in place of its pattern',
    async (_, refute) => {
      await expect(refute(await played(), 'sink', { timeout: ms(10) })).rejects.toThrow('Did not expect');
    },
  );
});

test('the harness names what it was given', async () => {
  const running = Testing.runElement(new Gain(), { streamFormat: FLOATS, input: [] });
  expect(thrownBy(() => Testing.assertSameAudio(running, [])).fix).toBe('Await it.');
  expect(thrownBy(() => Testing.assertSameAudio({ streamFormat: FLOATS, payload: [] }, running)).fix).toBe('Await it.');
  await running;
  await expect(Testing.runElement(new Gain(), { output: [] })).rejects.toThrow('input: [payload]');
  await expect(Testing.elementContract(Gain)).rejects.toThrow('() => new Gain()');
});
