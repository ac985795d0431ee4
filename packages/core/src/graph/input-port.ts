import type { Link } from '../flow/link.js';
import type { Control } from '../flow/link-queue.js';
import { type BufferSupply, type Consumer, Receiver } from '../flow/receiver.js';
import { looksLikeBuffer } from '../values/buffer.js';
import { ActionError, FormatError } from '../values/errors.js';
import { MarkReached, PlaybackMark, type StreamEvent } from '../values/event.js';
import type { StreamFormat } from '../values/format.js';
import type { EndReason } from '../values/item.js';
import { Latch } from '../values/latch.js';
import type { InputPad } from '../values/pads.js';
import { show } from '../values/wording.js';
import { ElementPort } from './element-port.js';
import { InputHandle } from './stream-handles.js';
import type { Wire } from './wire.js';

export const inputOf = (link: Link): InputPort => link.to.owner as InputPort;

export class InputPort extends ElementPort implements Consumer {
  readonly handle: InputPad = new InputHandle(this);
  readonly end: Receiver = new Receiver(this, this.owner.flow, this.owner.flowSettings(this.definition));
  /** Opens when the element has handled the end of the stream, or will never do so. */
  readonly closed = new Latch();
  #streamFormat: StreamFormat | undefined;
  #started = false;
  #ended = false;
  #keepsOpen = false;
  #hasWaitedForWork = false;

  get streamFormat(): StreamFormat | undefined {
    return this.#streamFormat;
  }

  get started(): boolean {
    return this.#started;
  }

  get ended(): boolean {
    return this.#ended;
  }

  get keepsOpen(): boolean {
    return this.#keepsOpen;
  }

  /** Its sender is being drained to make way for another, so the end that arrives is not that of the stream. */
  keepOpen(): void {
    this.#keepsOpen = true;
  }

  onBuffers(supply: BufferSupply, limit: number): number {
    return this.owner.callbacks.runHandleBuffer(this.handle, supply, limit, this.#refuseReturnedBuffer);
  }

  /** A buffer that a filter returns would be lost without a word. */
  readonly #refuseReturnedBuffer = (result: unknown): void => {
    if (this.owner.kind !== 'filter' || !looksLikeBuffer(Array.isArray(result) ? result[0] : result)) return;
    const problem = 'Its handleBuffer returned a buffer, which sends nothing.';
    this.fail(new ActionError('RETURNED_BUFFER', { problem, fix: 'Call this.output.send(buffer).' }));
  };

  admits(control: Control): boolean {
    if (control.kind === 'start') return !this.owner.waitsForSync(this);
    return control.kind !== 'end' || !this.#waitsForStreamWork();
  }

  /** The end of the stream stays queued until the work that the buffers before it began has settled. */
  #waitsForStreamWork(): boolean {
    const { background } = this.owner;
    if (this.#hasWaitedForWork || !background.hasStreamWork) return false;
    this.#hasWaitedForWork = true;
    background.afterStreamWork(this.end.queueGate.hold('backgroundWork'));
    return true;
  }

  onControl(control: Control): void {
    if (control.kind === 'format') this.#onFormat(control.format);
    else if (control.kind === 'event') this.onEvent(control.event);
    else if (control.kind === 'start') this.#onStart();
    else this.#onEnd(control.reason);
  }

  override onEvent(event: StreamEvent): void {
    if (this.owner.kind === 'filter' || !PlaybackMark.is(event)) super.onEvent(event);
    else this.end.link?.sendEventUpstream(MarkReached({ source: event.source, serial: event.serial }));
  }

  onFlush(): void {
    this.owner.callbacks.run(['handleFlush', this.handle]);
  }

  onDrop(from: string, dropped: number): void {
    this.owner.emit({ type: 'drop', from, to: this.address, dropped });
  }

  fail(error: unknown): void {
    this.owner.fail(error, 'Receiving');
  }

  warn(code: string, message: string): void {
    this.owner.warn(code, message);
  }

  /** A format must suit the pad of every bin that it crosses, and this one. */
  #onFormat(format: StreamFormat): void {
    const path = this.upstream?.path() ?? [];
    const refuser = path.find(({ to }) => !to.definition.accepts.matches(format))?.to;
    if (refuser) {
      const { accepts } = refuser.definition;
      const error = new FormatError('FORMAT_REJECTED', {
        problem: `Pad ${refuser.label} needs ${accepts.description}, but ${path[0].from.address} sends ${show(format)}.`,
        fix: accepts.advise(format) ?? 'Put an element between them that converts.',
        pad: refuser.label,
      });
      refuser.owner.fail(error, 'Receiving');
    } else {
      this.onAcceptedFormat(format);
    }
  }

  protected onAcceptedFormat(format: StreamFormat): void {
    const details = { oldStreamFormat: this.#streamFormat };
    this.owner.callbacks.run(['handleStreamFormat', this.handle, format, details], () => {
      this.#streamFormat = format;
    });
  }

  #onStart(): void {
    const { owner } = this;
    if (!owner.component.handleBuffer && !this.end.settings.isRelay) {
      const problem = `A buffer came to pad ${this.label}, but it has no handleBuffer.`;
      this.failForMissingCallback(problem, 'handleBuffer(pad, buffer)');
      return;
    }
    this.#started = true;
    const report = () => owner.parent.report({ type: 'startOfStream', child: owner.name, pad: this.padName });
    owner.callbacks.run(['handleStartOfStream', this.handle], report);
  }

  #onEnd(reason: EndReason): void {
    if (!this.#keepsOpen) this.owner.onUpstreamEnd(reason);
    this.endStream(this.#keepsOpen ? 'unlinked' : reason);
  }

  endStream(reason: EndReason): void {
    const { owner } = this;
    if (this.#ended) return;
    this.#ended = true;
    owner.onInputEnded(this, reason);
    const close = () => {
      owner.parent.report({ type: 'endOfStream', child: owner.name, pad: this.padName, reason });
      this.closed.open();
    };
    owner.callbacks.run(['handleEndOfStream', this.handle, { reason }], () => owner.afterStreamWork(close));
  }

  override onWired(wire: Wire): void {
    super.onWired(wire);
    this.owner.onInputWired(this);
  }

  protected override remove(): void {
    const { owner } = this;
    // An element that put off its end for an input that was on its way must be told that it will not come.
    if (owner.awaitsLastInput) this.announce();
    if (this.isAnnounced) {
      owner.postChange(() => (owner.life.state === 'playing' ? this.endStream('unlinked') : this.closed.open()));
    } else {
      this.closed.open();
    }
    super.remove();
  }

  setDemand(amount: unknown): void {
    if (!this.mayActAs('manual', 'demand', "Declare it with flowControl: 'manual' and a demandUnit.")) return;
    try {
      if (this.#ended) this.warn('DEMAND_AFTER_END', `It demanded on pad ${this.label}, whose stream has ended.`);
      else this.end.setDemand(amount);
    } catch (error) {
      this.owner.refuse(error);
    }
  }

  setPaused(paused: boolean): void {
    const action = paused ? 'pauseAutoDemand' : 'resumeAutoDemand';
    if (this.mayActAs('auto', action, 'It is for auto inputs.')) this.end.setPaused(paused);
  }

  sendEvent(event: StreamEvent): void {
    if (this.maySendEvent(event)) this.end.link?.sendEventUpstream(event);
  }
}
