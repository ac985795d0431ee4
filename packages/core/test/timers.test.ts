import { Bin, Clock, child, link, Pipeline, ProxyClock, run, Sink, Source, Time } from '@drumhead/core';
import { TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { begin, chain, crashOf, filter, ms, parent, probe, sink, source, start, thrownBy, wrap } from './support.js';

/** A component that notes when each tick comes, in milliseconds. */
function ticker(interval, onTick = () => {}, Base = Source) {
  const times = [];
  const callbacks = {
    handleSetup() {
      this.startTimer('t', interval);
    },
    handleTick() {
      times.push(Time.asMilliseconds(this.now()));
      return onTick.call(this, times.length);
    },
  };
  return Object.assign(probe(Base, {}, callbacks), { times });
}

/** Stands in for a device's clock. */
class SettableClock {
  ratio = 1;
  listeners = new Set();

  subscribe(listener) {
    this.listeners.add(listener);
    listener(this.ratio);
    return () => this.listeners.delete(listener);
  }

  set(ratio) {
    this.ratio = ratio;
    for (const listener of this.listeners) listener(ratio);
  }
}

describe('a timer', () => {
  test.each([[Source], [Bin]])('ticks every interval, the first one interval after its start', async (Base) => {
    const each = ticker(ms(10), undefined, Base);
    await begin(child(each)).advance(ms(30));
    expect(each.times).toEqual([10, 20, 30]);
  });

  test('does not drift behind a slow callback, and delivers every late tick', async () => {
    const each = ticker(ms(10), function (count) {
      return count === 1 ? this.sleep(ms(35)) : undefined;
    });
    await begin(child(each)).advance(ms(60));
    expect(each.times).toEqual([10, 45, 45, 45, 50, 60]);
  });

  test('keeps a fractional interval exact over an hour', async () => {
    const each = ticker(Time.fraction(Time.seconds(10), 3));
    await begin(child(each)).advance(Time.hours(1));
    expect([each.times.length, each.times[0], each.times.at(-1)]).toEqual([1080, 3333.333333, 3_600_000]);
  });

  test('counts a new interval from the due time of the tick that set it', async () => {
    const each = ticker(ms(10), async function (count) {
      if (count !== 1) return;
      await this.sleep(ms(3));
      this.setTimerInterval('t', ms(25));
    });
    await begin(child(each)).advance(ms(60));
    expect(each.times).toEqual([10, 35, 60]);
  });

  test('can be changed from anywhere, at once', async () => {
    const each = ticker(Time.hours(1));
    const pipeline = begin(child(each));
    await pipeline.advance(ms(5));
    each.setTimerInterval('t', ms(10));
    await pipeline.advance(ms(15));
    expect(each.times).toEqual([10, 20]);
  });

  test.each([
    [{}, [10, 55]],
    [{ catchUp: true }, [10, 45, 45, 45, 50]],
  ])('that was paused resumes with %j', async (options, times) => {
    const each = ticker(ms(10));
    const pipeline = begin(child(each));
    await pipeline.advance(ms(15));
    each.setTimerInterval('t', null);
    await pipeline.advance(ms(30));
    each.setTimerInterval('t', ms(10), options);
    await pipeline.advance(ms(10));
    expect(each.times).toEqual(times);
  });

  test('may start paused, and be stopped so', async () => {
    const each = ticker(null);
    const pipeline = begin(child(each));
    await pipeline.advance(Time.days(1));
    each.stopTimer('t');
    each.startTimer('t', ms(1));
    await pipeline.advance(ms(1));
    expect(each.times).toEqual([86_400_001]);
  });

  test('that is stopped delivers no tick, even one that was due', async () => {
    const own = ticker(ms(10), function () {
      this.stopTimer('t');
    });
    const busy = ticker(ms(10));
    busy.handleInfo = () => busy.sleep(ms(25)).then(() => busy.stopTimer('t'));
    const pipeline = await start([child(own), child(busy)]);
    busy.post('work');
    await pipeline.advance(ms(100));
    expect([own.times, busy.times]).toEqual([[10], []]);
  });

  test('that fires once frees its id', async () => {
    const each = ticker(null, function (count) {
      if (count < 3) this.startTimeout('once', ms(count));
    });
    const pipeline = await start(child(each));
    each.startTimeout('once', 0n);
    await pipeline.advance(ms(100));
    expect(each.times).toEqual([0, 1, 3]);
  });

  test.each([
    ['starting it twice', (self) => self.startTimer('t', ms(1)), 'TIMER_EXISTS'],
    ['changing an unknown one', (self) => self.setTimerInterval('x', ms(1)), 'UNKNOWN_TIMER'],
    ['stopping an unknown one', (self) => self.stopTimer('x'), 'UNKNOWN_TIMER'],
    ['a plain number', (self) => self.startTimer('x', 20), 'INVALID_OPTION'],
    ['no interval', (self) => self.startTimer('x'), 'MISSING_OPTION'],
    ['an interval of zero', (self) => self.startTimer('x', 0n), 'INVALID_OPTION'],
  ])('refuses %s', async (_, misuse, code) => {
    const each = ticker(ms(10));
    const pipeline = await start(child(each));
    misuse(each);
    expect((await crashOf(pipeline)).code).toBe(code);
  });

  test('applies a new ratio only to the time that is still to come', async () => {
    const [each, clock] = [ticker(null), new SettableClock()];
    const pipeline = await start(child(each));
    each.startTimer('paced', ms(10), clock);
    await pipeline.advance(ms(24));
    clock.set(2);
    await pipeline.advance(ms(10));
    clock.set(0);
    await pipeline.advance(ms(100));
    expect(each.times).toEqual([10, 20, 27, 32]);
    await pipeline.terminate();
    expect(clock.listeners.size).toBe(0);
  });

  test('runs on real time by default, and never ticks early', async () => {
    const root = ticker(
      ms(2),
      function (count) {
        if (count === 3) this.exit();
      },
      Pipeline,
    );
    const started = Time.asMilliseconds(Time.monotonic());
    await run(root);
    expect(root.times[2] - started).toBeGreaterThanOrEqual(6);
  });
});

describe('a clock', () => {
  function measured(options) {
    let now = 0n;
    const clock = new Clock({ now: () => now, ...options });
    const update = (afterMs, amount) => {
      now += ms(afterMs);
      clock.update(amount);
      return clock.ratio;
    };
    return { clock, update };
  }

  test('starts at 1, and is then all earlier updates over the time since the first', () => {
    const { update } = measured();
    expect([update(5, ms(20)), update(10, ms(10)), update(30, Time.fraction(ms(1), 3))]).toEqual([1, 2, 0.75]);
    expect(thrownBy(() => update(1, -1n)).code).toBe('INVALID_TIME');
  });

  test('keeps its ratio when no time has passed, and forgets an old stall', () => {
    const { update } = measured({ window: ms(2000) });
    expect([update(0, ms(10)), update(0, ms(10)), update(1000, ms(10))]).toEqual([1, 1, 0.02]);
    for (let step = 0; step < 200; step++) update(10, ms(10));
    expect(update(10, ms(10))).toBe(1);
  });

  test('tells subscribers the present ratio and each new one, also through a proxy that can be pointed elsewhere', () => {
    const [{ clock, update }, proxy, seen] = [measured(), new ProxyClock(), []];
    const unsubscribe = proxy.subscribe((ratio) => seen.push(ratio));
    proxy.follow(clock);
    update(0, ms(20));
    update(10, ms(40));
    proxy.follow(undefined);
    update(10, ms(1));
    proxy.follow(clock);
    unsubscribe();
    proxy.follow(undefined);
    expect([seen, proxy.update]).toEqual([[1, 2, 1, 3], undefined]);
    expect(thrownBy(() => proxy.follow(proxy)).code).toBe('CLOCK_CYCLE');
  });
});

describe('a clock provider', () => {
  /** An element whose clock runs twice as fast, from 10 ms after it starts. */
  class Device extends Source {
    clock = this.declareClock();

    async handleSetup() {
      this.clock.update(ms(20));
      await this.sleep(ms(10));
      this.clock.update(ms(20));
    }
  }
  const holding = (spec, options) =>
    probe(
      Bin,
      {},
      {
        handleInit() {
          this.spec(spec, options);
        },
      },
    );

  test('paces the timers of the parent and all its children, running ones too, until it is removed', async () => {
    const [root, each] = [ticker(ms(20), undefined, Pipeline), ticker(ms(20))];
    root.spec(child(each));
    const pipeline = await start(root);
    pipeline.spec(child('device', new Device()), { clockProvider: 'device' });
    await pipeline.advance(ms(35));
    await pipeline.removeChildren('device');
    await pipeline.advance(ms(20));
    expect([each.times, root.times]).toEqual([
      [15, 25, 35, 55],
      [15, 25, 35, 55],
    ]);
  });

  test('is never picked by itself', async () => {
    const each = probe(Source);
    await begin([child(new Device()), child(each)]).advance(ms(50));
    expect(each.parentClock.ratio).toBe(1);
  });

  test('must exist and have a clock', () => {
    const refusal = (clockProvider) =>
      thrownBy(() => new Pipeline().spec(child('a', probe(Source)), { clockProvider })).code;
    expect([refusal('b'), refusal('a')]).toEqual(['UNKNOWN_CHILD', 'NO_CLOCK']);
  });

  test('reaches out of a bin that declares a clock, and into other bins', async () => {
    class Rig extends Bin {
      clock = this.declareClock();

      handleInit() {
        this.spec(child('device', new Device()), { clockProvider: 'device' });
      }
    }
    const deep = probe(Source);
    const pipeline = begin([child('rig', new Rig()), child(holding(child(holding(child(deep)))))], {
      specOptions: { clockProvider: 'rig' },
    });
    await pipeline.advance(ms(10));
    expect(deep.parentClock.ratio).toBe(2);
    pipeline.spec([], { clockProvider: null });
    expect(deep.parentClock.ratio).toBe(1);
  });
});

describe('stream sync', () => {
  const timed = (latencyMs = 0, pads = { input: {} }) =>
    probe(Sink, pads, {
      handleInit() {
        this.setLatency(ms(latencyMs));
      },
      handleStartOfStream() {
        this.startedAt = Time.asMilliseconds(this.now());
      },
    });
  const after = (delayMs, output = [1]) =>
    chain(
      new TestingSource({ output }),
      filter(
        {},
        {
          handlePlaying() {
            return this.sleep(ms(delayMs));
          },
        },
      ),
    );

  test.each([
    [undefined, [10, 50]],
    ['sinks', [50, 50]],
    [[['a', 'b']], [50, 50]],
    [
      [['a'], ['b']],
      [10, 50],
    ],
  ])('%j starts the streams at %j', async (streamSync, times) => {
    const [a, b] = [timed(), timed()];
    await begin([after(10).to('a', a), after(50).to('b', b)], { specOptions: { streamSync } }).advance(ms(100));
    expect([a.startedAt, b.startedAt]).toEqual(times);
  });

  test('releases each member after the largest latency less its own', async () => {
    const sinks = [timed(0), timed(30), timed(100)];
    await begin(
      sinks.map((each) => after(10).to(each)),
      { specOptions: { streamSync: 'sinks' } },
    ).advance(ms(200));
    expect(sinks.map(({ startedAt }) => startedAt)).toEqual([110, 80, 10]);
  });

  test('holds an element only at the last of its inputs to start', async () => {
    const [pair, other] = [timed(0, { inA: {}, inB: {} }), timed()];
    const pipeline = begin([after(10).viaIn('inA').to(pair), after(20).viaIn('inB').to(pair), after(50).to(other)], {
      specOptions: { streamSync: 'sinks' },
    });
    await pipeline.advance(ms(49));
    expect(pair.seen('StartOfStream')).toEqual(['inA']);
    await pipeline.advance(ms(1));
    expect(pair.seen('StartOfStream')).toEqual(['inA', 'inB']);
  });

  test('stops waiting for a member that is removed, or whose stream is empty', async () => {
    const [prompt, silent] = [timed(), [source(), timed()]];
    const pipeline = begin([after(0).to(prompt), chain(...silent), after(5, []).to(timed())], {
      specOptions: { streamSync: 'sinks' },
    });
    await pipeline.advance(ms(20));
    expect(pipeline.explain()).toContain(
      `${prompt.componentPath} waits for the streams of ${silent[1].componentName} to start`,
    );
    await pipeline.removeChildren(silent);
    await pipeline.runUntilIdle();
    expect(prompt.startedAt).toBe(20);
  });

  test.each([
    [[['a', 'a']], 'listed twice'],
    [[['a', 'old']], 'an earlier spec added it'],
    [[['a', 'bin']], 'it is a bin'],
  ])('refuses %j', (streamSync, reason) => {
    const root = new Pipeline();
    root.spec(link(source()).to('old', sink()));
    expect(
      thrownBy(() => root.spec(link(source()).to('bin', wrap(filter())).to('a', sink()), { streamSync })).message,
    ).toContain(reason);
  });

  test('takes a latency in handleInit only', async () => {
    expect(
      (
        await crashOf(
          begin(
            child(
              probe(
                Source,
                {},
                {
                  handleSetup() {
                    this.setLatency(1n);
                  },
                },
              ),
            ),
          ),
        )
      ).code,
    ).toBe('LATE_LATENCY');
  });
});

test('a new interval for a timer that has just resumed counts from the resumption', async () => {
  const ticks = [];
  const root = parent({
    handleTick() {
      ticks.push(this.now());
    },
  });
  const pipeline = await start(root);
  root.startTimer('t', null);
  await pipeline.advance(ms(60));
  root.setTimerInterval('t', ms(10));
  await pipeline.advance(ms(1));
  root.setTimerInterval('t', ms(20));
  await pipeline.advance(ms(45));
  expect(ticks).toEqual([ms(80), ms(100)]);
});
