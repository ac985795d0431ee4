import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { typeErrors } from '../../../test/support/compiler.js';
import { scratch } from '../../../test/support/fixtures.js';
import { execute, ROOT, runScript } from '../../../test/support/processes.js';
import { range } from './support.js';
import { module } from './worker-support.js';

const PRELUDE = `
  import { FakeSink, link, Pipeline, run } from '@drumhead/core';
  import { onWorker } from '@drumhead/core/worker';
  import Printer, { Counter, Relay } from '${module}';
  const far = (Class, options) => onWorker(Class, { module: '${module}', options });`;

test('a finished pipeline leaves no thread, and nothing that one printed is lost', async () => {
  const { status, stderr, text } = await runScript(`${PRELUDE}
    let threads = 0;
    process.on('worker', (worker) => { threads++; worker.on('exit', () => threads--); });
    await run(link(far(Counter, { count: 500 })).to(far(Printer)));
    process.exitCode = threads;`);
  expect([status, stderr, text]).toEqual([0, '', `${range(500).join('\n')}\n`]);
});

test('a busy worker keeps the process alive, and is no deadlock', async () => {
  const { status, stderr, text } = await runScript(`${PRELUDE}
    const [pipeline, flag] = [new Pipeline(), new Int32Array(new SharedArrayBuffer(4))];
    pipeline.spec(link(new Counter({ count: 100_000 })).to('relay', far(Relay)).to(new FakeSink()));
    pipeline.handleElementStartOfStream = (name) => {
      if (name !== 'relay') return;
      pipeline.notifyChild('relay', ['block', flag]);
      setTimeout(() => { flag[0] = 1; Atomics.notify(flag, 0); }, 1600).unref();
    };
    await run(pipeline);
    console.log(flag[0]);`);
  expect([status, stderr, text]).toEqual([0, '', '1\n']);
});

test("process.exit() runs a worker's exit listeners, by which a FileSink removes its draft", async () => {
  const { status, stderr, text } = await runScript(`${PRELUDE}
    const [pipeline, flags] = [new Pipeline().start(), new Int32Array(new SharedArrayBuffer(4))];
    pipeline.spec(link(new Counter({ stuck: 'demand' })).to('relay', far(Relay)).to(new FakeSink()));
    pipeline.notifyChild('relay', ['markAtExit', flags]);
    await pipeline.whenIdle();
    process.on('exit', () => console.log(Atomics.load(flags, 0)));
    process.exit(7);`);
  expect([status, stderr, text]).toEqual([7, '', '1\n']);
});

test('a stall on a worker ends in an error that explains it', async () => {
  const { status, stderr } = await runScript(`${PRELUDE}
    await run(link('mine', far(Counter, { stuck: 'demand' })).to(new FakeSink()));`);
  expect([status, stderr]).toEqual([1, expect.stringContaining('StallError [STALLED]')]);
  expect(stderr).toContain('Running on a worker thread, where pipeline/mine was asked for 1 more buffers on output');
});

test('a program that gives itself as the module is told so, and starts no second thread', async () => {
  const path = scratch()('program.mjs');
  const core = pathToFileURL(`${ROOT}packages/core/dist/`);
  writeFileSync(
    path,
    `import { Bin, child, run } from '${core}index.js';
    import { onWorker } from '${core}worker/index.js';
    export class Mine extends Bin {}
    await run(child(onWorker(Mine, { module: import.meta.url })));`,
  );
  const { status, stderr } = await execute(process.execPath, [path]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('Move Mine to a module of its own.')]);
});

test('the compiler checks the options and the links of a child on a worker', () => {
  const prelude = `
    import { FakeSink, Filter, formatOf, link, remoteStream, Source, Tee } from '@drumhead/core';
    import { onWorker } from '@drumhead/core/worker';
    class Bytes extends Source {
      readonly output = this.outputPad({ accepts: remoteStream(), flowControl: 'manual' });
    }
    class Merge extends Filter {
      readonly input = this.inputPad({ accepts: formatOf<{ type: 'text' }>('text'), availability: 'onRequest',
        options: ({ level = 0 }: { level?: number }) => ({ level }) });
      readonly output = this.outputPad({ accepts: remoteStream() });
      constructor(readonly options: { width: number }) { super(); }
    }
    class Lax extends Tee { constructor(readonly options?: { width?: number }) { super(); } }
    const module = '/module.js';
    const merge = onWorker(Merge, { module, options: { width: 1 }, thread: 'one' });`;
  const cases = {
    [`link(onWorker(Tee, { module })).viaIn('input', { options: { level: 1 } }).to(merge).to(new FakeSink());
      onWorker(Lax, { module }); onWorker(Lax, { module, options: { width: 2 } });`]: /^$/,
    'onWorker(Merge, { module });': /'options' is missing/,
    'onWorker(Lax, { module, options: { widht: 1 } });': /widht/,
    'onWorker(Tee, { module, options: { width: 1 } });': /not assignable/,
    "link(new Tee()).viaIn('inptu').to(merge);": /There is no input pad 'inptu'/,
    "link(new Tee()).viaIn('input', { options: { levle: 1 } }).to(merge);": /has no option 'levle'/,
    'link(onWorker(Bytes, { module })).to(merge);': /sends remoteStream, but this input needs text/,
    'merge.output.end();': /'end' does not exist/,
  };
  expect(typeErrors(Object.keys(cases).map((source) => prelude + source))).toEqual(
    Object.values(cases).map((pattern) => expect.stringMatching(pattern)),
  );
});
