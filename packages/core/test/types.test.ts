import { expect, test } from 'vitest';
import { typeErrors } from '../../../test/support/compiler.js';

const PRELUDE = `
import { anyFormat, Bin, type BinPad, type Chain, child, type Component, FakeSink, Filter, formatOf, type InputPad, iterate, link,
  linkBinInput, type MediaBuffer, remoteStream, run, Sink, Source, StreamSink, StreamSource, Tee, Time } from '@drumhead/core';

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
const [reader, merge, sink] = [new Reader(), new Merge(), new FakeSink()] as const;
`;

const GOOD = {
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

const BAD = {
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
