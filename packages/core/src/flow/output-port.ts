import type { OutputPad } from '../components/pads.js';
import { ActionError, FormatError } from '../errors.js';
import { isBuffer, looksLikeBuffer, sizeOf } from '../stream/buffer.js';
import type { StreamEvent } from '../stream/event.js';
import { hasType, type StreamFormat } from '../stream/format.js';
import type { StreamItem } from '../stream/item.js';
import { show } from '../wording.js';
import { ElementPort } from './element-port.js';
import type { Link } from './link.js';
import { OutputHandle } from './stream-handles.js';

const FRUITLESS_REDEMANDS = 1000;

export class OutputPort extends ElementPort {
  readonly handle: OutputPad = new OutputHandle(this);
  readonly turn = 1;
  readonly manual = this.definition.flowControl === 'manual';
  /** What is left of the last `handleDemand`. There is no other until this is sent, or the element redemands. */
  owed = 0;
  /** The link, while a buffer can be sent without further checks. */
  #flowing: Link | undefined;
  /** Its stream was ended behind the element's back. */
  #muted = false;
  #starving = false;
  /** What the element could work out that its demand is, from what it was told and what it has sent since. */
  #knownDemand = 0;
  #redemands = 0;

  /** The link, while what is sent still goes anywhere. */
  get openLink(): Link | undefined {
    return this.ended || this.#muted ? undefined : this.link;
  }

  get room(): number {
    return this.openLink?.demand ?? 0;
  }

  /** Whether it waits for demand. */
  get pulls(): boolean {
    return this.manual || (this.auto && this.owner.pulls);
  }

  protected get hasWork(): boolean {
    return this.manual && this.owed <= 0 && this.openLink?.full === false;
  }

  run(): number {
    if (this.owner.holds > 0 || !this.listed) return 0;
    if (this.inbox.length > 0) this.#handleInbox();
    else if (this.link && this.hasWork) this.#handleDemand(this.link);
    else return 0;
    return 1;
  }

  /** All in one step, since the receiver may send an event for each buffer of its far longer turn. */
  #handleInbox(): void {
    const { owner, inbox } = this;
    for (let left = inbox.length; left > 0 && owner.holds === 0; left--) inbox.shift()?.();
  }

  #handleDemand({ demand, senderUnit }: Link): void {
    const { owner, handle } = this;
    if (!owner.component.handleDemand) {
      const problem = `Pad ${this.label} is manual and has demand, but there is no handleDemand.`;
      const fix = 'Add handleDemand(pad, size, unit).';
      owner.fail(new ActionError('MISSING_CALLBACK', { problem, fix, pad: this.label }), 'Demanding');
      return;
    }
    const incomingDemand = Math.max(demand - Math.max(this.#knownDemand, 0), 0);
    this.owed = this.#knownDemand = demand;
    owner.call('handleDemand', () => owner.component.handleDemand?.(handle, demand, senderUnit, { incomingDemand }));
  }

  send(buffers: unknown): boolean {
    const link = this.#flowing;
    if (link === undefined || !isBuffer(buffers)) return this.#sendWithChecks(buffers);
    const size = sizeOf(buffers.payload);
    const room = link.send(buffers, size);
    if (this.manual) this.#spend(link.senderUnit === 'bytes' ? size : 1);
    return room;
  }

  #spend(amount: number): void {
    this.owed -= amount;
    this.#knownDemand -= amount;
    this.#redemands = 0;
    if (this.owed <= 0 && !this.queued) this.wake();
  }

  #sendWithChecks(buffers: unknown): boolean {
    if (!Array.isArray(buffers)) return this.#sendFirst(buffers);
    for (const buffer of buffers) {
      if (isBuffer(buffer)) this.send(buffer);
      else this.#sendFirst(buffer);
    }
    return this.room > 0;
  }

  #sendFirst(buffer: unknown): boolean {
    if (!this.#maySend('send', 'a buffer')) return false;
    if (!isBuffer(buffer)) {
      const fix =
        looksLikeBuffer(buffer) && buffer.payload !== undefined
          ? 'Its pts and dts must be Times, such as Time.seconds(2).'
          : 'A buffer is an object with a payload: send({ payload }).';
      return this.refuse('INVALID_BUFFER', `sent ${show(buffer)} as a buffer`, fix);
    }
    if (!this.streamFormat) {
      return this.refuse('NO_STREAM_FORMAT', 'sent a buffer before any stream format', 'Call sendFormat first.');
    }
    const { callback, activities } = this.owner;
    if (!callback && !activities.callback && activities.background.length === 0) this.owner.sendsUnprompted = true;
    if (!this.started) this.openLink?.sendControl({ kind: 'start' });
    this.started = true;
    this.#flowing = this.openLink;
    return this.#flowing !== undefined && this.send(buffer);
  }

  #maySend(action: string, what: string): boolean {
    if (!this.mayAct(action) || this.#muted) return false;
    return (
      !this.ended || this.refuse('SEND_AFTER_END', `sent ${what} after the end of the stream`, 'Call end() once, last.')
    );
  }

  sendFormat(format: StreamFormat): void {
    if (!this.#maySend('sendFormat', 'a format')) return;
    const { accepts } = this.definition;
    if (hasType(format) && accepts.matches(format)) {
      this.streamFormat = format;
      this.link?.sendControl({ kind: 'format', format });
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
    if (!this.maySendEvent(event) || this.#muted) return;
    if (event.async) this.link?.to.postEvent(event);
    else this.link?.sendControl({ kind: 'event', event });
  }

  sendItem(item: StreamItem<unknown>): void {
    if (item?.kind === 'buffer') this.send(item.buffer);
    else if (item?.kind === 'format') this.sendFormat(item.format);
    else if (item?.kind === 'event') this.sendEvent(item.event);
    else if (item?.kind === 'end') this.end();
    else this.refuse('INVALID_ITEM', `sent ${show(item)} as a stream item`, "Write { kind: 'buffer', buffer }.");
  }

  end(reason = this.owner.endReason): void {
    if (!this.#maySend('end', 'another end')) return;
    this.link?.sendControl({ kind: 'end', reason });
    this.ended = true;
    this.#stopFlowing();
  }

  /** Ends the stream for the element, which need not know: what it sends from now on is ignored. */
  cutShort(): void {
    this.openLink?.sendControl({ kind: 'end', reason: 'ended' });
    this.#muted = true;
    this.#stopFlowing();
  }

  /** Cuts it short for a drain. An element that has a choice of outputs hears at once that this one is no more. */
  withdraw(): void {
    this.cutShort();
    if (this.definition.onRequest && !this.owner.leaving) this.remove();
  }

  redemand(): void {
    const { owner } = this;
    if (!this.mayAct('redemand')) return;
    if (!this.manual) {
      this.refuse(
        'NOT_MANUAL',
        `redemanded, but that output is ${this.definition.flowControl}`,
        'It is for manual outputs.',
      );
    } else if (owner.kind === 'filter' && owner.callback === 'handleDemand') {
      const fix = 'A filter would loop for ever that way. Demand on an input here, and redemand from handleBuffer.';
      this.refuse('REDEMAND_IN_DEMAND', 'redemanded from handleDemand', fix);
    } else {
      if (++this.#redemands === FRUITLESS_REDEMANDS) {
        owner.warn(
          'FRUITLESS_REDEMAND',
          `It has redemanded ${FRUITLESS_REDEMANDS} times on pad ${this.label} without sending.`,
        );
      }
      this.owed = 0;
      this.wake();
    }
  }

  flush(): void {
    const { link } = this;
    if (!this.mayAct('flush') || !link || this.#muted) return;
    link.flush();
    link.to.postFlush();
  }

  /** Called when the link fills, or has room again. */
  onRoomChanged(): void {
    const full = this.openLink?.full ?? false;
    if (this.manual) {
      // A full link has used up the demand, even if it filled with fewer buffers than were asked for.
      if (full) this.owed = this.#knownDemand = 0;
      else this.wake();
    } else if (this.auto && full !== this.#starving) {
      this.#starving = full;
      this.owner.starvedOutputs += full ? 1 : -1;
      if (this.owner.starvedOutputs === 0) this.owner.unpark();
    }
  }

  override onUnlinked(): void {
    super.onUnlinked();
    this.#stopFlowing();
  }

  #stopFlowing(): void {
    this.#flowing = undefined;
    this.onRoomChanged();
  }

  onWired(): void {}

  protected override onAdded(): void {
    this.owner.onOutputAdded(this);
  }

  override list(): void {
    super.list();
    this.owner.outputs.add(this);
  }

  override unlist(): void {
    super.unlist();
    this.owner.outputs.delete(this);
  }
}
