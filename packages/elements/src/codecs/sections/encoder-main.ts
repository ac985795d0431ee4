// The program of a thread that encodes sections for an `EncoderThread`. An error ends it. Its sections are then encoded
// again by the other side, which meets the same error.

import { MessageChannel, type MessagePort, parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { mp3Codec } from '../mp3/mp3-codec.js';
import { opusCodec } from '../opus/opus-codec.js';
import type { EncoderReply, EncoderRequest } from './encoder-thread.js';
import type { PacketEncoder } from './packet-codec.js';

const CODECS = { mp3: mp3Codec, opus: opusCodec };

type Batch = Extract<EncoderRequest, { type: 'blocks' }>;

const port = parentPort as MessagePort;
/** In the order in which they were opened. */
const jobs = new Map<number, { readonly encoder: PacketEncoder; readonly batches: Batch[] }>();

/** Memory that is sent through a closed port is freed at once. The garbage collector would let some 64 MB pile up. */
const closedPort = new MessageChannel().port1;
closedPort.close();

function receive(request: EncoderRequest): void {
  const { id } = request;
  if (request.type === 'open')
    jobs.set(id, { encoder: CODECS[request.recipe.name](request.recipe).open(), batches: [] });
  else if (request.type === 'blocks') jobs.get(id)?.batches.push(request);
  else {
    jobs.get(id)?.encoder.close();
    jobs.delete(id);
  }
}

function encode(encoder: PacketEncoder, { id, blocks, count }: Batch): void {
  const size = blocks.length / count;
  const packets: Uint8Array[] = [];
  for (let at = 0; at < blocks.length; at += size) packets.push(...encoder.encode(blocks.subarray(at, at + size)));
  port.postMessage({ id, packets } satisfies EncoderReply);
  closedPort.postMessage(null, [blocks.buffer]);
}

port.on('message', (request: EncoderRequest) => {
  receive(request);
  for (;;) {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) receive(next.message);
    // The oldest section goes first, since the later ones cannot be written before it.
    const job = [...jobs.values()].find(({ batches }) => batches.length > 0);
    if (!job) return;
    encode(job.encoder, job.batches.shift() as Batch);
  }
});
