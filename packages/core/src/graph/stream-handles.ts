import type { PayloadMemory } from '../flow/payload-memory.js';
import type { StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { StreamItem } from '../values/item.js';
import type { InputPad, OutputPad } from '../values/pads.js';
import { type Direction, PadHandle } from './handles.js';
import type { InputPort } from './input-port.js';
import type { OutputPort } from './output-port.js';

const ACTIONS = {
  input: ['demand', 'pauseAutoDemand', 'resumeAutoDemand', 'recycle'],
  output: ['allocate', 'send', 'sendFormat', 'sendItem', 'end', 'redemand', 'flush'],
};

class StreamHandle<Way extends Direction> extends PadHandle<Way> {
  readonly #port: InputPort | OutputPort;

  constructor(port: InputPort | OutputPort) {
    super(port);
    this.#port = port;
  }

  get streamFormat(): StreamFormat | undefined {
    return this.#port.streamFormat;
  }

  get started(): boolean {
    return this.#port.started;
  }

  get ended(): boolean {
    return this.#port.ended;
  }

  // Callers without a compiler get a real message for an action of the other direction. Each kind overrides its own.
  static {
    for (const [direction, actions] of Object.entries(ACTIONS)) {
      for (const action of actions) {
        function misuse(this: StreamHandle<Direction>): void {
          this.#port.refuse('WRONG_DIRECTION', `used ${action}`, `That is for an ${direction}, and this is not one.`);
        }
        Object.defineProperty(StreamHandle.prototype, action, { value: misuse, writable: true, configurable: true });
      }
    }
  }
}

export class InputHandle extends StreamHandle<'input'> implements InputPad {
  readonly #port: InputPort;

  constructor(port: InputPort) {
    super(port);
    this.#port = port;
  }

  get mode(): 'pull' | 'push' {
    return this.#port.end.link?.isPulling ? 'pull' : 'push';
  }

  get sender(): string | undefined {
    const { link } = this.#port.end;
    return link && (link.from.owner as OutputPort).owner.path;
  }

  demand(amount: unknown = 1): void {
    this.#port.setDemand(amount);
  }

  pauseAutoDemand(): void {
    this.#port.setPaused(true);
  }

  resumeAutoDemand(): void {
    this.#port.setPaused(false);
  }

  sendEvent(event: StreamEvent): void {
    this.#port.sendEvent(event);
  }

  recycle(payload: Uint8Array, sentOn?: OutputPad): void {
    const memory = this.#port.end.link?.memory;
    if (!memory || !(payload instanceof Uint8Array)) return;
    const next = sentOn instanceof OutputHandle ? OutputHandle.memoryOf(sentOn) : undefined;
    if (next) memory.handOver(payload, next);
    else if (sentOn === undefined) memory.recycle(payload);
  }
}

export class OutputHandle extends StreamHandle<'output'> implements OutputPad {
  readonly #port: OutputPort;

  constructor(port: OutputPort) {
    super(port);
    this.#port = port;
  }

  get room(): number {
    return this.#port.end.room;
  }

  static memoryOf(output: OutputHandle): PayloadMemory | undefined {
    return output.#port.end.link?.memory;
  }

  allocate(length: number): Uint8Array {
    return OutputHandle.memoryOf(this)?.allocate(length) ?? new Uint8Array(length);
  }

  send(buffers: unknown): boolean {
    return this.#port.send(buffers);
  }

  sendFormat(format: StreamFormat): void {
    this.#port.sendFormat(format);
  }

  sendEvent(event: StreamEvent): void {
    this.#port.sendEvent(event);
  }

  sendItem(item: StreamItem<unknown>): void {
    this.#port.sendItem(item);
  }

  end(): void {
    this.#port.endStream();
  }

  redemand(): void {
    this.#port.redemand();
  }

  flush(): void {
    this.#port.flush();
  }
}
