import { formatOf } from '@drumhead/core';
import { assertSameAudio, elementContract, runElement, samplesOf } from '@drumhead/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BYTES, buffers, filter, MANUAL, ms, payloads, source, thrownBy } from '../../core/test/support.js';

const broken = (create, options) =>
  elementContract(create, options).then(
    () => [],
    ({ message }) => message.match(/(?<=^✗ )[^(:]+?(?= \(|:)/gm),
  );

/** Sends blocks of a fixed size, and what is left at the end if it is `careful`. */
function blocker(careful) {
  let held = [];
  return filter(
    {},
    {
      handleBuffer(_pad, { payload }) {
        for (held = [...held, ...payload]; held.length >= 4096; )
          this.output.send({ payload: Uint8Array.from(held.splice(0, 4096)) });
      },
      handleEndOfStream() {
        if (careful && held.length > 0) this.output.send({ payload: Uint8Array.from(held) });
        this.output.end();
      },
    },
  );
}

const manualFilter = (callbacks) => filter({ input: MANUAL, output: MANUAL }, callbacks);

describe('the element contract', () => {
  test.each([
    ['a filter that holds data back', () => blocker(true)],
    [
      'a filter with manual flow control',
      () =>
        manualFilter({
          handleDemand(_pad, size) {
            this.input.demand(size);
          },
        }),
    ],
    [
      'a source',
      () =>
        source(
          {},
          {
            handleDemand(pad) {
              pad.send(buffers(1));
              pad.end();
            },
          },
        ),
    ],
  ])('passes %s', async (_, create) => {
    expect(await broken(create)).toEqual([]);
  });

  test.each([
    [
      'respects demand',
      () =>
        manualFilter({
          handlePlaying() {
            this.input.demand(Infinity);
          },
        }),
    ],
    [
      'respects demand',
      () =>
        source(
          {},
          {
            handleDemand(pad) {
              pad.send(buffers(5));
              pad.end();
            },
          },
        ),
    ],
    ['sends a format before data', () => filter({}, { handleStreamFormat() {} })],
    ['ends when its input does', () => filter({}, { handleEndOfStream() {} })],
    [
      'ends when its input does',
      () =>
        filter(
          {},
          {
            handleEndOfStream() {
              if (!this.input.started) throw new TypeError('empty');
              this.output.end();
            },
          },
        ),
    ],
    ['sends what it holds at the end', () => blocker(false)],
    ['handles a flush', () => filter({}, { handleFlush() {} })],
    [
      'cleans up',
      () =>
        filter(
          {},
          {
            handleSetup() {
              this.resourceGuard.register(() => Promise.reject(new Error('stuck')));
            },
          },
        ),
    ],
    [
      'cleans up',
      () =>
        filter(
          {},
          {
            handleSetup() {
              const timer = setInterval(() => {}, 1e6);
              onTestFinished(() => clearInterval(timer));
            },
          },
        ),
    ],
    [
      'leaves its input alone',
      () =>
        filter(
          {},
          {
            handleBuffer(_pad, buffer) {
              buffer.payload.forEach((byte, at, all) => {
                all[at] = ~byte;
              });
              this.output.send(buffer);
            },
          },
        ),
    ],
    [
      'gives the same output however its input is cut',
      () =>
        filter(
          {},
          {
            handleBuffer(_pad, { payload }) {
              this.output.send({ payload: payload.toReversed() });
            },
          },
        ),
    ],
    [
      'gives the same output however its input is cut',
      () =>
        filter(
          {},
          {
            handleBuffer(_pad, { payload }) {
              this.output.send({
                payload: new Uint8Array(
                  new Float32Array(payload.buffer, payload.byteOffset, payload.length / 4).slice().buffer,
                ),
              });
            },
          },
        ),
    ],
  ])('catches an element that breaks "%s", and blames nothing else', async (point, create) => {
    expect(await broken(create)).toEqual([point]);
  });

  test('can skip a point, and asks for input that it cannot make up', async () => {
    expect(await broken(() => blocker(false), { skip: ['tail'] })).toEqual([]);
    await expect(elementContract(() => filter({ input: { accepts: formatOf('text') } }))).rejects.toThrow(
      'Pass { streamFormat, input }',
    );
    await expect(elementContract(filter())).rejects.toThrow('a function that makes the element');
  });
});

describe('runElement', () => {
  test('returns what came out, on virtual time', async () => {
    const slow = filter(
      {},
      {
        async handleBuffer(_pad, buffer) {
          await this.sleep(ms(60_000));
          this.output.send(buffer);
          this.notifyParent(buffer.payload.length);
          this.warn('SLOW', 'Slow.');
        },
      },
    );
    expect(await runElement(slow, { input: [Uint8Array.of(1), Uint8Array.of(2, 3)] })).toMatchObject({
      streamFormat: BYTES,
      payload: Uint8Array.of(1, 2, 3),
      notifications: [1, 2],
      warnings: [{ code: 'SLOW' }, { code: 'SLOW' }],
    });
  });

  test('feeds several inputs, each with its own link properties', async () => {
    const labelling = filter(
      { input: { availability: 'onRequest', options: ({ label }) => ({ label }) } },
      {
        handleBuffer({ id, options }, { payload }) {
          this.output.send({ payload: `${id} ${options.label} ${payload}` });
        },
      },
    );
    const inputs = [1, 2].map((id) => ({ id, options: { label: 'x' }, input: [id * 10] }));
    expect(payloads(await runElement(labelling, inputs))).toEqual(['1 x 10', '2 x 20']);
  });

  test('rejects with a crash', async () => {
    await expect(
      runElement(
        filter(
          {},
          {
            handleBuffer() {
              throw new Error('boom');
            },
          },
        ),
        { input: [1] },
      ),
    ).rejects.toThrow('boom');
  });
});

describe('audio assertions', () => {
  const audio = (sampleFormat, bytes, channels = 1) => ({
    streamFormat: { type: 'rawAudio', sampleFormat, sampleRate: 1000, channels },
    payload: Uint8Array.from(bytes),
  });

  test('read every kind of sample on a scale of one', () => {
    const halves = [
      audio('u8', [64]),
      audio('s16le', [0, 192]),
      audio('s24be', [192, 0, 0]),
      audio('u32le', [0, 0, 0, 64]),
      audio('f32be', [191, 0, 0, 0]),
    ];
    expect(halves.map((each) => samplesOf(each)[0])).toEqual([-0.5, -0.5, -0.5, -0.5, -0.5]);
    expect(halves[0]).toMatchAudio(halves[4]);
  });

  test('show the first frame that differs, among its neighbours', () => {
    const actual = audio('s8', [0, 0, 32, 32, 64, 16, 0, 0], 2);
    expect(thrownBy(() => assertSameAudio(actual, [0, 0, 0.25, 0.25, 0.5, 0.5])).message.split('\n')).toEqual([
      'The audio first differs at frame 2 (2 ms), channel 1.',
      'Expected 3 frames and got 4; 3 samples are off by more than 0.',
      '  0: got 0, 0; expected 0, 0',
      '  1: got 0.25, 0.25; expected 0.25, 0.25',
      '> 2: got 0.5, 0.125; expected 0.5, 0.5',
      '  3: got 0, 0; expected nothing',
    ]);
  });

  test('allow a tolerance, but no missing tail, other shape or NaN', () => {
    expect(audio('s8', [64])).toMatchAudio([0.51], { tolerance: 0.02 });
    expect(audio('s8', [64])).not.toMatchAudio([0.5, 0]);
    expect(audio('s8', [0, 0])).not.toMatchAudio(audio('s8', [0, 0], 2));
    expect(audio('f32le', [0, 0, 192, 127])).not.toMatchAudio([0], { tolerance: 1 });
  });
});
