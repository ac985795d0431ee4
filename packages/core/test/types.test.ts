import { expect, test } from 'vitest';
import { typeErrors } from '../../../test/support/compiler.js';

const PRELUDE = `
import { anyFormat, Bin, type BinPad, type Chain, child, type Component, FakeSink, Filter, formatOf, type InputPad, iterate, link,
  linkBinInput, type MediaBuffer, remoteStream, run, Sink, Source, StreamSink, StreamSource, Tee, Time,
  FunctionFilter, IterableSink, payloadOf, PushSource } from '@drumhead/core';

interface Text<Language = string> { readonly type: 'text'; readonly language: Language }
class Reader extends Source {
  readonly output = this.outputPad({ accepts: formatOf<Text<'en'>>('text'), flowControl: 'manual' });
  readonly notes = this.outputPad({ accepts: remoteStream(), flowControl: 'push', availability: 'onRequest',
    options: ({ every = 1 }: { every?: number }) => ({ every }) });
}
class Merge extends Filter {
  readonly input = this.inputPad({ accepts: formatOf<Text>('text'), availability: 'onRequest',
    options: ({ gainDb = 0, offset = 0n }: { gainDb?: number; offset?: Time }) => ({ gainDb, offset }) });
  readonly labelled = this.inputPad({ accepts: anyFormat(), options: (given: { label: string }) => given });
  readonly output = this.outputPad({ accepts: formatOf<Text>('text') });
}
class French extends Sink {
  readonly input = this.inputPad({ accepts: formatOf<Text<'fr'>>('text') });
}
class Sum extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  override handleBuffer(_pad: InputPad, _buffer: MediaBuffer<number>): void {}
}
class Count extends Filter {
  readonly input = this.inputPad({ accepts: anyFormat(), payload: payloadOf<string>(), availability: 'onRequest' });
  readonly output = this.outputPad({ accepts: anyFormat(), payload: payloadOf<number>() });
}
const words = new StreamSource({ stream: ['a'] });
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function yields<Expected>(): <Got>(all: AsyncIterable<MediaBuffer<Got>>, ...same: Same<Got, Expected> extends true ? [] : [never]) => void;
const [reader, merge, sink] = [new Reader(), new Merge(), new FakeSink()] as const;
`;

const GOOD = {
  'payload types that agree': `link(words).to(new Count()).to(new Sum()); link(new PushSource<number>()).to(new Sum());
    link(new StreamSource({ stream: [{ payload: 1 }] })).to(new Sum()); link(new StreamSource({ stream: ['a', 1] })).to(new Sum());`,
  'payload types that are inferred along a chain': `
    const lengths = link(words).to(new FunctionFilter(({ payload }) => ({ payload: payload.toUpperCase().length })));
    yields<string>()(iterate(link(words)));
    yields<number>()(iterate(lengths));
    yields<string>()(iterate(lengths.to('text', new FunctionFilter(async ({ payload }) => [{ payload: payload.toFixed() }], { concurrency: 2 }))));
    yields<{ id: number; payload: string }>()(iterate(link(new StreamSource({ stream: [{ id: 1, payload: 'a' }], items: 'payloads' }))));
    yields<Uint8Array>()(iterate(link(reader)));
    yields<boolean>()(iterate<boolean>(link(reader)));`,
  'a payload type on one side only': `
    class Plain extends Sink { readonly input = this.inputPad({ accepts: anyFormat() }); override handleBuffer(_pad: InputPad, _buffer: MediaBuffer): void {} }
    const same = new FunctionFilter((buffer) => buffer);
    link(words).to(new Plain()); link(words).to(same); link(words).to(new Tee()).to(new Sum()); link(reader).to(new Count());
    link(new StreamSource({ stream: [] })).to(new Sum()); link(new StreamSource({ stream: process.stdin })).to(new FunctionFilter((buffer) => void buffer.payload.byteLength));
    link(reader).to(new FunctionFilter((buffer) => (buffer.payload.byteLength > 0 ? { payload: 'a' } : { payload: 1 })));
    link(reader).to(new FunctionFilter(() => {})).to(new FunctionFilter(async () => {})).to(new Sum());`,
  'generic payload types': `
    function pass<T>(items: T[], into: IterableSink<T>) {
      link(new StreamSource({ stream: items })).to(new FunctionFilter<T>((buffer) => buffer)).to(new Tee()).to(into);
      link(new StreamSource({ stream: items })).to(new FunctionFilter((buffer) => buffer)).to(sink);
      link(new StreamSource({ stream: items })).to(into);
      return iterate<T>(link(new StreamSource({ stream: items })));
    }
    function add<T extends number>(items: Iterable<T>) { return link(new StreamSource({ stream: items })).to(new Sum()); }`,
  'one variable for components with different payloads': `
    let source = new StreamSource({ stream: ['a'] }); source = new StreamSource({ stream: [1] });
    let chain = link(reader).to(new FunctionFilter((buffer) => buffer)); chain = chain.to(new FunctionFilter(() => ({ payload: 'a' })));
    const filters: FunctionFilter[] = [new FunctionFilter(() => ({ payload: 1 }))];
    link(words).to(Math.random() > 0.5 ? new Tee() : sink);`,
  'a child that is added only if it is missing': `link('a', reader, { getIfExists: true }).to('b', sink, { getIfExists: true }); child('c', merge, { getIfExists: true });`,
  'events and formats with fields of their own': `sink.input.sendEvent({ type: 'ack', n: 1 }); reader.output.sendItem({ kind: 'event', event: { type: 'ack', n: 1 } });
    merge.broadcast({ kind: 'format', format: { type: 'x', n: 1 } }); merge.broadcast([{ kind: 'event', event: { type: 'ack', n: 1 } }, { kind: 'end' }]);`,
  'a plain chain': `run([link(reader).to(merge).to('end', sink), child(new Tee())]);`,
  'pads and their options': `link(reader).viaOut('notes', { id: 1, options: { every: 2 } }).viaIn('labelled', { options: { label: 'a' }, toiletCapacity: 5 }).to(merge);`,
  'children known by name or by base class only': `link('a').viaOut('x').viaIn('y', { options: { z: 1 } }).to(merge as Component).to('b');`,
  'a chain built in a loop': `let chain: Chain = link(reader); for (const next of [new Tee(), merge]) chain = chain.to(next); iterate(link(reader).viaOut('notes'));`,
  'typed formats, options and payloads': `
    class Reading extends Merge {
      override handleBuffer(pad: InputPad<Text>, { payload }: MediaBuffer<string>): void {
        const gains: number[] = [...this.input].map(({ options }) => options.gainDb);
        this.output.sendFormat({ type: 'text', language: pad.streamFormat?.language ?? payload + gains });
      }
    }`,
  'a bin': `
    class Wrapper extends Bin {
      readonly input = this.inputPad({ accepts: anyFormat(), availability: 'onRequest' });
      readonly output = this.outputPad({ accepts: anyFormat() });
      override handleInit(): void { this.spec(link(merge).toBinOutput()); }
      override handlePadAdded(pad: BinPad): void { this.spec(linkBinInput(pad).viaIn('input', { options: { gainDb: 1 } }).to(merge)); }
    }
    link(reader).to(new Wrapper()).to(sink);`,
  'the streams of Node and of the web': `
    import { createReadStream, createWriteStream } from 'node:fs';
    new StreamSource({ stream: createReadStream('a') }); new StreamSource({ stream: (await fetch('a')).body! });
    new StreamSink({ stream: createWriteStream('a') }); new StreamSink({ stream: process.stdout }); new StreamSink({ stream: new WritableStream<Uint8Array>() });`,
};

const WRONG_PAYLOAD = 'The output sends payloads of a type that this input does not take';

const BAD = {
  'strings into a handleBuffer of numbers': [`link(words).to(new Sum());`, WRONG_PAYLOAD],
  'strings into a function of numbers': [
    `link(words).to(new FunctionFilter<number>((buffer) => buffer));`,
    WRONG_PAYLOAD,
  ],
  'strings into a function whose parameter is numbers': [
    `link(words).to(new FunctionFilter((buffer: MediaBuffer<number>) => buffer));`,
    WRONG_PAYLOAD,
  ],
  "a function's strings into numbers": [
    `link(reader).to(new FunctionFilter(async () => ({ payload: 'a' }))).to(new Sum());`,
    WRONG_PAYLOAD,
  ],
  'numbers into a pad of strings': [`link(words).to(new Count()).to('again', new Count());`, WRONG_PAYLOAD],
  'sending a payload that the pad does not state': [`new Count().output.send({ payload: 'a' });`, 'not assignable'],
  'pushing a payload that the source does not state': [`new PushSource<number>().push('a');`, 'not assignable'],
  'a wrong input name': [
    `link(reader).viaIn('inptu').to(merge);`,
    "There is no input pad 'inptu' here, but there is 'input'",
  ],
  'a wrong output name': [`link(reader).viaOut('ouptut');`, `'"ouptut"' is not assignable`],
  'an output used as an input': [`link(reader).viaIn('output').to(merge);`, "There is no input pad 'output' here"],
  'a link out of a sink': [`link(sink).to(merge);`, 'This component has no output pads'],
  "a bin's output tied to a sink": [`link(sink).toBinOutput();`, 'This component has no output pads'],
  'a link into a source': [`link(merge).to('name', reader);`, 'This component has no input pads'],
  'an unknown pad option': [
    `link(reader).viaIn('input', { options: { gain: 1 } }).to(merge);`,
    "Pad 'input' has no option 'gain'",
  ],
  'an option of the wrong type': [
    `link(reader).viaIn('input', { options: { offset: 2 } }).to(merge);`,
    "has the wrong type for its option 'offset'",
  ],
  'a missing pad option': [`link(reader).viaIn('labelled').to(merge);`, "needs the option 'label'"],
  'options for a pad that has none': [
    `link(reader).viaIn('input', { options: { x: 1 } }).to(sink);`,
    "has no option 'x'",
  ],
  'an unknown option of an output': [
    `link(reader).viaOut('notes', { options: { evry: 1 } });`,
    "'evry' does not exist",
  ],
  'an unknown link property': [`link(reader).viaIn('input', { queueSize: 1 });`, "'queueSize' does not exist"],
  'a format of another type': [
    `link(reader).viaOut('notes').to(merge);`,
    'The output sends remoteStream, but this input needs text',
  ],
  'a format that can never match': [`link(reader).to(new French());`, 'No text format suits both'],
  'two viaIn in a row': [`link(reader).viaIn('a').viaIn('b');`, "'viaIn' does not exist"],
  'a chain that ends on a pad': [`run(link(reader).viaOut('notes'));`, 'not assignable'],
  'a source that leaves out flowControl': [
    `class A extends Source { readonly output = this.outputPad({ accepts: anyFormat() }); }`,
    'flowControl',
  ],
  'a manual input without a unit': [
    `class A extends Sink { readonly input = this.inputPad({ accepts: anyFormat(), flowControl: 'manual' }); }`,
    'demandUnit',
  ],
  'broadcasting an event with no type': [`merge.broadcast({ kind: 'event', event: { n: 1 } });`, 'not assignable'],
  'sending through an input': [`sink.input.send({ payload: 1 });`, "'send' does not exist"],
  'sending a format that the pad does not declare': [
    `reader.output.sendFormat({ type: 'text', language: 'fr' });`,
    `'"fr"' is not assignable`,
  ],
};

const sources = [...Object.values(GOOD), ...Object.values(BAD).map(([source]) => source)];
const errors = typeErrors(sources.map((source) => PRELUDE + source));
const errorsOf = (source) => errors[sources.indexOf(source)];

test.each(Object.entries(GOOD))('%s compiles', (_, source) => {
  expect(errorsOf(source)).toBe('');
});

test.each(Object.entries(BAD))('%s does not compile, and the error says why', (_, [source, words]) => {
  expect(errorsOf(source)).toContain(words);
});
