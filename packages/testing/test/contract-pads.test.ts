import { anyFormat, Filter, formatOf, Sink, Source, Tee } from '@drumhead/core';
import { elementContract, runElement } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { BYTES, buffers, filter, MANUAL, ON_REQUEST, payloads, probe } from '../../core/test/support.js';

/** The line of each broken point, or none if the element keeps the contract. */
const broken = (create, options) =>
  elementContract(create, options).then(
    () => [],
    ({ message }) => message.match(/(?<=^✗ ).*/gm) ?? [message],
  );
const lines = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

/** Passes `main` on to `result`, and only listens to `key`. */
class Keyed extends Filter {
  main = this.inputPad({ accepts: anyFormat() });
  key = this.inputPad({ accepts: anyFormat() });
  result = this.outputPad({ accepts: anyFormat() });

  handleStreamFormat(pad, format) {
    if (pad === this.main) this.result.sendFormat(format);
  }
  handleBuffer(pad, buffer) {
    if (pad === this.main) this.result.send(buffer);
  }
  handleFlush(pad) {
    if (pad === this.main) this.result.flush();
  }
}
const keyed = (callbacks) => () => Object.assign(new Keyed(), callbacks);

/** Adds the bytes of its on-request inputs, and counts one that has ended as zeros. */
function adder({ waitsFor = (pad) => !pad.ended, endsWith = 'every' } = {}) {
  const held = new Map();
  function advance() {
    const pads = [...this.input];
    const lengths = (some) => some.map((pad) => held.get(pad).length);
    const length = Math.min(Math.max(...lengths(pads)), ...lengths(pads.filter(waitsFor)));
    if (this.output.ended) return;
    const payload = new Uint8Array(length);
    for (const [pad, bytes] of held) {
      for (let at = 0; at < Math.min(length, bytes.length); at++) payload[at] += bytes[at];
      held.set(pad, bytes.subarray(length));
    }
    if (length > 0) this.output.send({ payload });
    if (pads[endsWith]((pad) => pad.ended && held.get(pad).length === 0)) this.output.end();
  }
  return filter(
    { input: ON_REQUEST },
    {
      handlePadAdded: (pad) => void held.set(pad, new Uint8Array(0)),
      handleStreamFormat(_pad, format) {
        if (!this.output.streamFormat) this.output.sendFormat(format);
      },
      handleBuffer(pad, { payload }) {
        held.set(pad, Buffer.concat([held.get(pad), payload]));
        advance.call(this);
      },
      handleEndOfStream: advance,
    },
  );
}

const splitter = (callbacks, output = {}) =>
  probe(
    Filter,
    { in: {}, outLeft: output, outRight: output },
    {
      handleBuffer(_pad, buffer) {
        this.broadcast({ kind: 'buffer', buffer });
      },
      ...callbacks,
    },
  );
const TWO = { inputs: [{ id: 'a' }, { id: 'b' }] };

describe('the contract of an element with several pads', () => {
  test.each([
    ['a main input and a side chain', keyed()],
    ['two static outputs', () => splitter()],
    ['on-request inputs that it finds', () => adder()],
    ['on-request inputs that are listed', () => adder(), TWO],
    [
      'on-request pads of other names',
      () => probe(Filter, { ins: ON_REQUEST, outs: ON_REQUEST }, { handleBuffer: Tee.prototype.handleBuffer }),
    ],
    ['a sink with two inputs', () => probe(Sink, { inLeft: {}, inRight: {} })],
  ])('passes %s', async (_, create, options) => {
    expect(await broken(create, options)).toEqual([]);
  });

  test.each([
    [
      'writes to its side chain',
      keyed({
        handleBuffer(pad, buffer) {
          if (pad === this.main) this.result.send(buffer);
          else buffer.payload.fill(1);
        },
      }),
      /\(payloads\): Pad key: It wrote/,
    ],
    [
      'crashes on an empty side chain',
      keyed({
        handleEndOfStream() {
          if (!this.inputsEnded) return;
          if (this.main.started && !this.key.started) throw new TypeError('No level.');
          this.result.end();
        },
      }),
      /\(ending\): Pad key: When this input is empty and the others are not.*No level/,
    ],
    [
      'crashes on a flush of its side chain',
      keyed({
        handleFlush(pad) {
          if (pad === this.key) throw new Error('Not now.');
          this.result.flush();
        },
      }),
      /\(flush\): Pad key: .*Not now/,
    ],
    [
      'flushes one output only',
      () =>
        splitter({
          handleFlush() {
            this.outLeft.flush();
          },
        }),
      /\(flush\): Pads in, outRight: .*this\.outRight\.flush\(\)/,
    ],
    [
      'never ends one output',
      () =>
        splitter({
          handleEndOfStream() {
            this.outLeft.end();
          },
        }),
      /^ends when its input does: Pad outRight: The stream was never ended/,
    ],
    [
      'is paced by one output only',
      () =>
        probe(
          Filter,
          { in: MANUAL, outLeft: MANUAL, outRight: MANUAL },
          {
            handleDemand(pad, size) {
              if (pad === this.outLeft) this.in.demand(size);
            },
            handleBuffer: Tee.prototype.handleBuffer,
          },
        ),
      /\(demand\): Pads in, outRight: It sent/,
    ],
    [
      'is a source that sends to both outputs when one asks',
      () =>
        probe(
          Source,
          { outLeft: MANUAL, outRight: MANUAL },
          {
            handlePlaying() {
              this.broadcast({ kind: 'format', format: BYTES });
            },
            handleDemand(pad) {
              if (pad !== this.outRight) return;
              this.outLeft.send(buffers(5));
              this.broadcast({ kind: 'end' });
            },
          },
        ),
      /\(demand\): Pad outLeft: It sent 5 buffers/,
    ],
    [
      'holds back the end of one output',
      () => {
        let held = new Uint8Array(0);
        return splitter({
          handleBuffer(_pad, { payload }) {
            const all = Buffer.concat([held, payload]);
            held = all.subarray(-1024);
            this.outLeft.send({ payload });
            this.outRight.send({ payload: all.subarray(0, -1024) });
          },
        });
      },
      /\(tail\): Pads in, outRight: The last frames/,
    ],
    [
      'ends with its shortest input',
      () => adder({ endsWith: 'some' }),
      /\(tail\): Pads input:a, input:b: When the other inputs end early/,
      TWO,
    ],
    [
      'does not wait for an input that is late',
      () => adder({ waitsFor: (pad) => pad.started && !pad.ended }),
      /\(cuts\): Pads input:a, output: With the input/,
      TWO,
    ],
  ])('catches one that %s, and names the pad', async (_, create, line, options) => {
    expect(await broken(create, options)).toEqual(lines(line));
  });

  test('catches one that ends only if its inputs end in one order', async () => {
    const create = keyed({
      handleEndOfStream(pad) {
        if (pad === this.key && this.main.ended) this.result.end();
      },
    });
    const skip = ['tail', 'flush', 'cuts', 'background'];
    expect(await broken(create, { skip })).toEqual(lines(/^ends when its input does.*Pad result: .*never ended/));
  });

  test('catches one that drops the rest of its main input when the side chain ends', async () => {
    const create = keyed({
      handleBuffer(pad, buffer) {
        if (pad === this.main && !this.result.ended) this.result.send(buffer);
      },
      handleEndOfStream() {
        if (!this.result.ended) this.result.end();
      },
    });
    expect(await broken(create)).toContainEqual(expect.stringMatching(/\(tail\): Pad main: When the other inputs end/));
  });

  test('tries a second instance of an on-request pad unasked, and says so', async () => {
    const create = () =>
      filter(
        { input: ON_REQUEST },
        {
          handleBuffer(_pad, buffer) {
            this.output.send(buffer);
          },
          handleEndOfStream() {
            this.output.end();
          },
        },
      );
    await expect(elementContract(create)).rejects.toThrow(/this\.inputsEnded.*pads input:#1, input:#2, output\./s);
    expect(await broken(create, { inputs: [{}] })).toEqual([]);
  });

  test.each([
    ['limits its instances', { input: { ...ON_REQUEST, maxInstances: 1 } }],
    ['needs options', { inExtra: { ...ON_REQUEST, options: ({ name }) => ({ name: name.trim() }) } }],
    ['takes a format that has no sample', { inExtra: { ...ON_REQUEST, accepts: formatOf('text') } }],
  ])('leaves out the links to an on-request pad that %s', async (_, pads) => {
    expect(await broken(() => filter(pads))).toEqual([]);
  });

  test('leaves out an optional input that cannot read the made-up data', async () => {
    function handleBuffer(pad, buffer) {
      if (pad === this.input) this.output.send(buffer);
      else this.notifyParent(buffer.payload.command.trim());
    }
    expect(await broken(() => filter({ inControl: ON_REQUEST }, { handleBuffer }))).toEqual([]);
  });

  test('feeds each input its own data, and can skip a point for one pad', async () => {
    const seen = new Set();
    const create = keyed({
      handleBuffer(pad, buffer) {
        if (pad === this.main) this.result.send(buffer);
        else seen.add(`${pad.streamFormat.type} ${buffer.payload}`);
      },
      handleFlush() {},
    });
    const key = { pad: 'key', streamFormat: { type: 'text' }, input: ['up', 'down'].values() };
    expect(await broken(create, { inputs: [key, { pad: 'main', skip: ['flush'] }] })).toEqual([]);
    expect(seen).toEqual(new Set(['text up', 'text down']));
  });

  test.each([
    [{ inputs: [{ pad: 'mian' }] }, 'Keyed has no input pad "mian". Did you mean "main"?'],
    [{ outputs: [{ pad: 'key' }] }, 'Its output pads are: result.'],
    [{ inputs: ['main'] }, 'a list such as [{ pad, id, options }]'],
    [{ inputs: [{ pad: 'key', cut: 'often' }] }, 'inputs[0]: cut must be'],
    [{ inputs: [{ pad: 'key', streamFormat: { type: 'text' } }] }, "{ pad: 'key', streamFormat, input }"],
    [{ inputs: [], viaIn: {} }, 'both viaIn and inputs'],
  ])('refuses the options %j, and gives the fix', async (options, message) => {
    await expect(elementContract(keyed(), options)).rejects.toThrow(message);
  });
});

describe('runElement with several outputs', () => {
  test('links every static output, and describes the first as before', async () => {
    function handleBuffer(_pad, buffer) {
      (buffer.payload % 2 ? this.outLeft : this.outRight).send(buffer);
    }
    const result = await runElement(splitter({ handleBuffer }), { input: [1, 2, 3] });
    expect(result.outputs.map((output) => [output.pad, payloads(output)])).toEqual([
      ['outLeft', [1, 3]],
      ['outRight', [2]],
    ]);
    expect(payloads(result)).toEqual([1, 3]);
    expect(Object.keys(result)).toEqual(['streamFormat', 'payload', 'buffers', 'log', 'notifications', 'warnings']);
  });

  test('links the on-request outputs that are listed', async () => {
    const listed = [{ id: 'a' }, { pad: 'pushOutput', id: 'b' }];
    const { outputs } = await runElement(new Tee(), { input: [Uint8Array.of(7)] }, { outputs: listed });
    expect(outputs).toMatchObject([
      { pad: 'output', id: 'a', payload: Uint8Array.of(7) },
      { pad: 'pushOutput', id: 'b', payload: Uint8Array.of(7) },
    ]);
  });
});
