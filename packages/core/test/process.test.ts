import { expect, test } from 'vitest';
import { runScript } from '../../../test/support/processes.js';

const program = (members, ending = 'await run(spec);') => `
  import { anyFormat, FakeSink, link, Pipeline, run, Source } from '@drumhead/core';
  class Mine extends Source {
    output = this.outputPad({ accepts: anyFormat(), flowControl: 'manual' });
    handlePlaying() { this.output.sendFormat({ type: 'remoteStream' }); }
    ${members}
  }
  const spec = link('mine', new Mine()).to('sink', new FakeSink());
  ${ending}`;

test('a source that forgot to redemand ends in an error, not in a quiet exit', async () => {
  const { status, stderr } = await runScript(program('handleDemand(pad) { pad.send({ payload: 1 }); }'));
  expect(status).toBe(1);
  expect(stderr).toContain('StallError [STALLED]');
  expect(stderr).toContain(
    'pipeline/mine was asked for 398 more buffers on output, and has not sent them or called redemand()',
  );
});

test('so does a promise that can never settle, and the cleanup still runs', async () => {
  const members = `handleSetup() { this.resourceGuard.register(() => console.log('cleaned')); return new Promise(() => {}); }`;
  const { status, stderr, text } = await runScript(program(members));
  expect([status, text]).toEqual([1, 'cleaned\n']);
  expect(stderr).toContain('pipeline/mine is in handleSetup, whose promise has not settled');
});

test('waiting for the outside world is no stall, and a finished pipeline leaves nothing behind', async () => {
  const ending = `await run(spec); console.log(process.listenerCount('beforeExit'));`;
  const { status, stderr, text } = await runScript(
    program('handleDemand(pad) { setTimeout(() => pad.end(), 1200); }', ending),
  );
  expect([status, stderr, text]).toEqual([0, '', '0\n']);
});

test('a crash that nobody observes is an unhandled rejection', async () => {
  const ending = 'const pipeline = new Pipeline(); pipeline.spec(spec); pipeline.start();';
  const { status, stderr } = await runScript(program(`handleDemand() { throw new Error('boom'); }`, ending));
  expect(status).toBe(1);
  expect(stderr).toContain('CrashError [COMPONENT_CRASHED]: pipeline/mine: handleDemand failed: boom');
});
