import { anyFormat, Bin, Filter, link, linkBinInput, Pipeline, Sink, Source, Time } from '@drumhead/core';
import { TestingPipeline } from '@drumhead/testing';

export const ms = Time.milliseconds;
export const BYTES = { type: 'remoteStream' };
export const ON_REQUEST = { availability: 'onRequest' };
export const MANUAL = { flowControl: 'manual', demandUnit: 'buffers' };
export const PUSH = { flowControl: 'push' };

export const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);
export const buffers = (count, from = 0) => range(count, from).map((payload) => ({ payload }));
export const payloads = ({ buffers }) => buffers.map(({ payload }) => payload);
export const kinds = ({ log }) => log.map(({ kind }) => kind);

const label = (pad) => (pad.id === undefined ? pad.name : `${pad.name}:${pad.id}`);
const nothing = () => '';
const DETAILS = {
  handleInit: nothing,
  handleSetup: nothing,
  handlePlaying: nothing,
  handleTerminateRequest: nothing,
  handleStopRequest: nothing,
  handlePadAdded: label,
  handlePadRemoved: label,
  handleStreamFormat: label,
  handleStartOfStream: label,
  handleFlush: label,
  handleBuffer: (_pad, { payload }) => payload,
  handleEvent: (pad, { type }) => `${label(pad)} ${type}`,
  handleEndOfStream: (pad, { reason }) => `${label(pad)} ${reason}`,
  handleDemand: (_pad, size, unit) => `${size} ${unit}`,
  handleTick: String,
  handleInfo: String,
  handleParentNotification: String,
  handleChildSetupCompleted: String,
  handleChildPlaying: String,
  handleChildTerminated: (name, { reason }) => `${name} ${reason}`,
  handleChildPadRemoved: (name, pad) => `${name} ${label(pad)}`,
  handleCrashGroupDown: String,
};

/**
 * An instance of a fresh subclass, which notes its callbacks in `calls`, as "Buffer 3" or "PadAdded input:a".
 * Pads whose names start with "in" are inputs. A callback given as `undefined` is left out altogether.
 */
export function probe(Base, pads = {}, callbacks = {}) {
  class Probe extends Base {
    calls = [];

    constructor() {
      super();
      for (const [name, spec] of Object.entries(pads)) {
        this[name] = this[name.startsWith('in') ? 'inputPad' : 'outputPad']({ accepts: anyFormat(), ...spec });
      }
    }

    /** What followed the name in each call of one kind. */
    seen(kind) {
      return this.calls.filter((call) => call.split(' ')[0] === kind).map((call) => call.slice(kind.length + 1));
    }
  }
  for (const [name, details] of Object.entries(DETAILS)) {
    const handle = callbacks[name] ?? Base.prototype[name];
    Probe.prototype[name] = function (...args) {
      this.calls.push(`${name.slice('handle'.length)} ${details(...args)}`.trim());
      return handle?.apply(this, args);
    };
  }
  for (const [name, callback] of Object.entries(callbacks))
    if (!callback || !DETAILS[name]) Probe.prototype[name] = callback;
  return new Probe();
}

function sendFormat() {
  this.broadcast({ kind: 'format', format: BYTES });
}

function forward(_pad, buffer) {
  this.broadcast({ kind: 'buffer', buffer });
}

/** A source that sends a format, and otherwise only what the test sends through its pad. */
export const source = (output = {}, callbacks = {}) =>
  probe(Source, { output: { flowControl: 'manual', ...output } }, { handlePlaying: sendFormat, ...callbacks });
/** A source that answers its first demand, and so is told of the whole grant in the next. */
export function prompt(output = {}, payload = 0) {
  return source(output, { handleDemand: (pad) => void (pad.started || pad.send({ payload })) });
}
export const sink = (input = {}, callbacks = {}) => probe(Sink, { input }, callbacks);
export const filter = (pads = {}, callbacks = {}) =>
  probe(Filter, { input: {}, output: {}, ...pads }, { handleBuffer: forward, ...callbacks });
export const parent = (callbacks = {}) => probe(Pipeline, {}, callbacks);

/** A bin around one component. */
export function wrap(inner, pads = {}, props = {}) {
  return probe(
    Bin,
    { input: {}, output: {}, ...pads },
    {
      handleInit() {
        this.spec(linkBinInput().viaIn('input', props).to('inner', inner).toBinOutput());
      },
    },
  );
}

export const chain = (first, ...rest) => rest.reduce((links, next) => links.to(next), link(first));

/** Starts a spec or a pipeline on virtual time, to run until the test ends, and waits until it is idle. */
export async function start(work, options = {}) {
  const pipeline = begin(work, options);
  await pipeline.runUntilIdle();
  return pipeline;
}

export function begin(work, options = {}) {
  const what = work instanceof Pipeline ? { pipeline: work } : { spec: work };
  return TestingPipeline.start({ ...what, virtualTime: true, autoFinish: false, ...options });
}

/** The error that the pipeline ends with. */
export const crashOf = (pipeline) =>
  pipeline.done.then(
    () => Promise.reject(new Error('The pipeline ended without a crash.')),
    (error) => error,
  );

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export const warnings = (pipeline) => pipeline.events.filter(({ type }) => type === 'warning').map(({ code }) => code);

export const linkTo = (pipeline, component) =>
  pipeline.stats().links.find(({ to }) => to.startsWith(`${component.componentPath}.`));

export function deferred() {
  const handles = {};
  handles.promise = new Promise((resolve, reject) => Object.assign(handles, { resolve, reject }));
  return handles;
}

/** Lets the pipeline run for as long as it can, for tests that leave an async callback pending on purpose. */
export async function turns(count = 20) {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
}
