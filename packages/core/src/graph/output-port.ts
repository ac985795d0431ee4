import type { Link } from '../flow/link.js';
import { type Producer, Sender } from '../flow/sender.js';
import { isBuffer, looksLikeBuffer, sizeOf } from '../values/buffer.js';
import { FormatError } from '../values/errors.js';
import type { StreamEvent } from '../values/event.js';
import { hasType, type StreamFormat } from '../values/format.js';
import type { EndReason, StreamItem } from '../values/item.js';
import type { AmountUnit, OutputPad } from '../values/pads.js';
import { show } from '../values/wording.js';
import { ElementPort } from './element-port.js';
import { OutputHandle } from './stream-handles.js';

const FRUITLESS_REDEMANDS = 1000;

export const outputOf = (link: Link): OutputPort => link.from.owner as OutputPort;

export class OutputPort extends ElementPort implements Producer {
  readonly handle: OutputPad = new OutputHandle(this);
  readonly end: Sender = new Sender(this, this.owner.flow, this.owner.flowSettings(this.definition));
  /** The link, while a buffer can be sent without further checks. */
  #checkedLink: Link | undefined;
  #streamFormat: StreamFormat | undefined;
  #started = false;
  #ended = false;
  /** The runtime has ended its stream, and ignores what the element still sends. */
  #muted = false;
  #hasWarnedOfLateBuffer = false;
  #redemands = 0;

  get streamFormat(): StreamFormat | undefined {
    return this.#streamFormat;
  }

  get started(): boolean {
    return this.#started;
  }

  get ended(): boolean {
    return this.#ended;
  }

  onDemand(size: number, unit: AmountUnit, incomingDemand: number): void {
    const { component, callbacks } = this.owner;
    if (component.handleDemand) callbacks.run(['handleDemand', this.handle, size, unit, { incomingDemand }]);
    else {
      const problem = `Pad ${this.label} is manual and has demand, but there is no handleDemand.`;
      this.failForMissingCallback(problem, 'handleDemand(pad, size, unit)');
    }
  }

  adviseOnOverflow(): string | undefined {
    const { inputs, path } = this.owner;
    const ends = [...inputs].map(({ end }) => end);
    if (!this.end.isAuto || ends.some(({ isAuto }) => isAuto) || !ends.some(({ demand }) => demand)) return undefined;
    return `An auto output follows only auto inputs, and those of ${path} are manual. Declare its pad ${this.label} with flowControl: 'manual' too, and demand from handleDemand.`;
  }

  send(buffers: unknown): boolean {
    const link = this.#checkedLink;
    if (link === undefined || !isBuffer(buffers)) return this.#sendWithChecks(buffers);
    const size = sizeOf(buffers.payload);
    const hasRoom = link.send(buffers, size);
    if (this.end.isAsked) this.#spendDemand(link, size);
    return hasRoom;
  }

  #spendDemand({ senderUnit }: Link, size: number): void {
    this.#redemands = 0;
    this.end.spend(senderUnit === 'bytes' ? size : 1);
  }

  onUnlinked(): void {
    this.#checkedLink = undefined;
  }

  #sendWithChecks(buffers: unknown): boolean {
    if (!Array.isArray(buffers)) return this.#checkAndSend(buffers);
    for (const buffer of buffers) {
      if (isBuffer(buffer)) this.send(buffer);
      else this.#checkAndSend(buffer);
    }
    return this.end.room > 0;
  }

  #checkAndSend(buffer: unknown): boolean {
    if (this.#ended && this.owner.life.isEnding) this.warnOfLateBuffer();
    if (!this.#maySend('send', 'a buffer')) return false;
    if (!isBuffer(buffer)) {
      const fix =
        looksLikeBuffer(buffer) && buffer.payload !== undefined
          ? 'Its pts and dts must be Times, such as Time.seconds(2).'
          : 'A buffer is an object with a payload: send({ payload }).';
      return this.refuse('INVALID_BUFFER', `sent ${show(buffer)} as a buffer`, fix);
    }
    if (!this.#streamFormat) {
      return this.refuse('NO_STREAM_FORMAT', 'sent a buffer before any stream format', 'Call sendFormat first.');
    }
    const link = this.end.openLink;
    this.owner.onFirstSend();
    if (!this.#started) link?.sendControl({ kind: 'start' });
    this.#started = true;
    this.#checkedLink = link;
    return link !== undefined && this.send(buffer);
  }

  /** For a buffer that is too late to crash the element, or that `broadcast` has no open output for. */
  warnOfLateBuffer(): void {
    if (this.#hasWarnedOfLateBuffer || this.owner.life.exit.reason !== 'normal') return;
    this.#hasWarnedOfLateBuffer = true;
    const problem = `On pad ${this.label}, it sent a buffer after the end of the stream, and the buffer was dropped.`;
    const fix = 'The end waits for an answer that comes from this.runInBackground, begun in handleBuffer.';
    this.owner.warn('SEND_AFTER_END', `${problem} ${fix}`);
  }

  #maySend(action: string, what: string): boolean {
    if (!this.mayAct(action) || this.#muted) return false;
    const fix = 'Call end() once, last.';
    return !this.#ended || this.refuse('SEND_AFTER_END', `sent ${what} after the end of the stream`, fix);
  }

  sendFormat(format: StreamFormat): void {
    if (!this.#maySend('sendFormat', 'a format')) return;
    const { accepts } = this.definition;
    if (hasType(format) && accepts.matches(format)) {
      this.#streamFormat = format;
      this.end.link?.sendControl({ kind: 'format', format });
      return;
    }
    const error = new FormatError('FORMAT_REJECTED', {
      problem: `It sent ${show(format)} as the format of pad ${this.label}, which is declared as ${accepts.description}.`,
      fix: hasType(format)
        ? 'Send a format that the pad accepts. A filter that changes the format does so in handleStreamFormat.'
        : 'A format is an object with a type.',
      pad: this.label,
    });
    this.owner.refuse(error);
  }

  sendEvent(event: StreamEvent): void {
    if (this.maySendEvent(event) && !this.#muted) this.end.link?.sendEvent(event);
  }

  sendItem(item: StreamItem<unknown>): void {
    if (item?.kind === 'buffer') this.send(item.buffer);
    else if (item?.kind === 'format') this.sendFormat(item.format);
    else if (item?.kind === 'event') this.sendEvent(item.event);
    else if (item?.kind === 'end') this.endStream();
    else this.refuse('INVALID_ITEM', `sent ${show(item)} as a stream item`, "Write { kind: 'buffer', buffer }.");
  }

  endStream(reason: EndReason = this.owner.endReason): void {
    if (!this.#maySend('end', 'another end')) return;
    const { callbacks } = this.owner;
    const end = () => {
      if (this.#ended) return;
      this.#ended = true;
      this.#close(reason);
    };
    // An end that answers another end goes after whatever the stream's background work has yet to send.
    if (callbacks.current === 'handleEndOfStream' || callbacks.current === 'handleStopRequest') {
      this.owner.afterStreamWork(end);
    } else end();
  }

  /** Ends the stream for the element, which need not know: what it sends from now on is ignored. */
  mute(): void {
    this.#muted = true;
    this.#close('ended');
  }

  #close(reason: EndReason): void {
    this.end.openLink?.sendControl({ kind: 'end', reason });
    this.#checkedLink = undefined;
    this.end.link?.memory.close();
    this.end.close();
  }

  /** Its receiver is being drained. An element that has a choice of outputs is told at once that this one is gone. */
  endForDrain(): void {
    this.mute();
    if (this.definition.onRequest && !this.owner.isLeaving) this.remove();
  }

  redemand(): void {
    const { owner } = this;
    if (!this.mayActAs('manual', 'redemand', 'It is for manual outputs.')) return;
    if (owner.kind === 'filter' && owner.callbacks.running === 'handleDemand') {
      const fix = 'A filter would loop for ever that way. Demand on an input here, and redemand from handleBuffer.';
      this.refuse('REDEMAND_IN_DEMAND', 'redemanded from handleDemand', fix);
      return;
    }
    if (++this.#redemands === FRUITLESS_REDEMANDS) {
      const message = `It has redemanded ${FRUITLESS_REDEMANDS} times on pad ${this.label} without sending.`;
      owner.warn('FRUITLESS_REDEMAND', message);
    }
    this.end.redemand();
  }

  flush(): void {
    if (this.mayAct('flush') && !this.#muted) this.end.link?.flush();
  }

  /** A stop does not wait for a source that is blocked, so neither does the end of an output that is linked later. */
  override announce(): void {
    const { hasMutedOutputs, callbacks, life } = this.owner;
    super.announce();
    if (hasMutedOutputs && (callbacks.pending || life.inSetup)) this.mute();
  }

  protected override onAdded(): void {
    if (this.owner.hasMutedOutputs) this.mute();
  }
}
