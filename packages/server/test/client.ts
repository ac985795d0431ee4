import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { serve } from '@drumhead/server';
import { samplesOf } from '@drumhead/testing';
import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { expect, onTestFinished } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { eventually, ROOT } from '../../../test/support/processes.js';
import { decode } from '../../elements/test/files.js';
import { saveWav } from '../../elements/test/saved.js';
import { channelOf, formatOf } from '../../elements/test/signals.js';
import { hostRecords } from '../src/live/threads/host.js';
import { workers } from '../src/live/threads/record-thread.js';

/**
 * Stands for a worker, and runs its records on this thread. That needs no build, and saves the time that a thread takes
 * to load.
 */
function inProcessWorker() {
  const { port1, port2 } = new MessageChannel();
  hostRecords(port2);
  const terminate = async () => {
    port1.close();
    port1.emit('exit', 1);
  };
  return Object.assign(port1, { terminate });
}
workers.start = inProcessWorker;

// The compatible calls are encoded here by hand, so that a slip in our .proto files cannot hide itself.
const varint = (value) => (value < 128n ? [Number(value)] : [Number(value & 127n) | 128, ...varint(value >> 7n)]);
const whole = (field, value = 0) => [field << 3, ...varint(BigInt.asUintN(64, BigInt(value)))];
export const text = (field, value = '') => [
  (field << 3) | 2,
  ...varint(BigInt(Buffer.byteLength(value))),
  ...Buffer.from(value),
];
const TYPES = ['UNSPECIFIED', 'PLAY', 'PAUSE', 'RESUME', 'STOP', 'SEEK', 'VOLUME', 'OTHER'];

const eventBytes = ({ record = 'r', id, type = 'PLAY', url, loop, volume = 0, seek }) => [
  ...[text(1, record), text(2, id), whole(3, TYPES.includes(type) ? TYPES.indexOf(type) : type), text(4, url)].flat(),
  ...[whole(5, loop), (6 << 3) | 1, [...new Uint8Array(Float64Array.of(volume).buffer)], whole(7, seek)].flat(),
];

function messageIn(bytes) {
  expect(bytes[0]).toBe((1 << 3) | 2);
  return bytes.subarray(bytes.findIndex((byte, at) => at > 0 && byte < 128) + 1).toString();
}

const { Listen } = loadSync(`${ROOT}packages/server/src/proto/drumhead.proto`, { longs: Number, defaults: true })[
  'drumhead.v1.Records'
];

export function connect(port, { name = 'liveaudiomixer', token, certificate, ...options } = {}) {
  const trust = certificate ? credentials.createSsl(Buffer.from(certificate)) : credentials.createInsecure();
  const client = new Client(`127.0.0.1:${port}`, trust, {
    'grpc.enable_http_proxy': 0,
    'grpc.use_local_subchannel_pool': 1,
    ...options,
  });
  const metadata = new Metadata();
  if (token) metadata.set('authorization', `Bearer ${token}`);
  onTestFinished(() => client.close());
  const call = (path, bytes, read = messageIn) =>
    new Promise((resolve, reject) =>
      client.makeUnaryRequest(path, Buffer.from, read, bytes, metadata, (error, reply) =>
        error ? reject(error) : resolve(reply),
      ),
    );
  const stream = () => {
    const handles = {};
    const reply = new Promise((resolve, reject) => {
      const path = `/${name}.EventStream/StreamEvents`;
      const writer = client.makeClientStreamRequest(path, Buffer.from, messageIn, metadata, (error, message) =>
        error ? reject(error) : resolve(message),
      );
      Object.assign(handles, { write: (event) => writer.write(eventBytes(event)), end: () => writer.end() });
    });
    return { ...handles, reply };
  };
  return {
    call,
    stream,
    both: (path) => client.makeBidiStreamRequest(path, Buffer.from, Buffer.from, metadata),
    start: (id = 'r') => call(`/${name}.EventStream/Start`, text(1, id)),
    stop: (id = 'r') => call(`/${name}.EventStream/Stop`, text(1, id)),
    send(...events) {
      const { write, end, reply } = stream();
      for (const event of events) write(event);
      end();
      return reply;
    },
    listen: (recordId = 'r') =>
      client.makeServerStreamRequest(
        Listen.path,
        Listen.requestSerialize,
        Listen.responseDeserialize,
        { recordId },
        metadata,
      ),
  };
}

/** Follows a record. Each asset holds one level, so the last sample that was heard says what is playing. */
export function follow(client, id) {
  const [steps, failures, call] = [[], [], client.listen(id)];
  call.on('data', ({ audio, failure }) => {
    if (failure) failures.push(failure);
    for (let at = 0; at < audio?.samples.length; at += 4) steps.push(audio.samples.readInt16LE(at));
  });
  const ended = new Promise((resolve) => call.on('end', resolve).on('error', resolve));
  return {
    steps,
    failures,
    ended,
    hears: (step) => eventually(() => expect([...new Set(steps.slice(-960))]).toEqual([step])),
    until: (seconds) => eventually(() => expect(steps.length).toBeGreaterThanOrEqual(48_000 * seconds)),
  };
}

/** A folder with assets: two that hold a level for a second, and `stairs`, which holds 10, 20, 30… for 10 s each. */
export async function premises() {
  const path = scratch();
  const format = formatOf('s16le', 48_000);
  mkdirSync(path('assets'));
  for (const step of [100, 1000])
    await saveWav(path('assets', `${step}.wav`), Array(48_000).fill(step / 32_768), format);
  const stairs = Array.from({ length: 30_000 }, (_, frame) => (10 * Math.ceil((frame + 1) / 10_000)) / 32_768);
  await saveWav(path('assets', 'stairs.wav'), stairs, formatOf('s16le', 1000));
  const records = () => readdirSync(path('records'));
  const recorded = async (name = records()[0]) => {
    const audio = await decode(readFileSync(path('records', name)));
    return { ...audio, steps: Array.from(channelOf(samplesOf(audio), 2, 0), (sample) => sample * 32_768) };
  };
  return { path, records, recorded };
}

export async function service(options = {}, clientOptions = {}) {
  const [place, log, entries] = [await premises(), [], []];
  const logEntry = (entry) => {
    entries.push(entry);
    // A busy machine may start a sound late, so holes are left to `logged`.
    if (entry.level === 'warn' && entry.event !== 'record.hole') log.push(entry.message);
  };
  const logger = { info() {}, warn() {}, logEntry };
  const logged = (event) => entries.filter((entry) => entry.event === event);
  const server = await serve({
    directory: place.path('records'),
    assets: place.path('assets'),
    format: 'wav',
    port: 0,
    logger,
    ...options,
  });
  onTestFinished(() => server.close());
  return { ...place, server, log, logged, client: connect(server.port, clientOptions) };
}
