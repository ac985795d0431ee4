import { batch } from '../scheduling/batch.js';
import type { Gate } from '../scheduling/gate.js';
import { MOST_MESSAGES } from '../scheduling/mailbox.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import { Task } from '../scheduling/task.js';
import { Deque } from '../values/deque.js';
import type { StreamEvent } from '../values/event.js';
import type { FlowNode } from './flow-node.js';
import type { Link } from './link.js';
import type { FlowSettings } from './link-limits.js';

/** The pad that an end of a link belongs to. */
export interface EndOwner {
  /** Its name within its element, and within the pipeline. */
  readonly label: string;
  readonly address: string;
  /** Whether its element has been told of it. Until then it gets nothing. */
  readonly isListed: boolean;
  onEvent(event: StreamEvent): void;
}

/** One end of a link. It is a task, and each of its steps gives one thing to its pad. */
export abstract class LinkEnd<Owner extends EndOwner = EndOwner> extends Task {
  readonly owner: Owner;
  readonly node: FlowNode;
  readonly settings: FlowSettings;
  readonly isAuto: boolean;
  protected readonly gate: Gate;
  /** What goes ahead of the link's queue: flushes, async events, and events that travel upstream. */
  protected readonly inbox = new Deque<() => void>();
  #link: Link | undefined;

  constructor(owner: Owner, node: FlowNode, settings: FlowSettings) {
    super();
    this.owner = owner;
    this.node = node;
    this.settings = settings;
    this.isAuto = settings.flowControl === 'auto';
    this.gate = node.owner.gate;
  }

  /** Whether it would take a step if its element let it. */
  protected abstract get hasWork(): boolean;

  get link(): Link | undefined {
    return this.#link;
  }

  /** How many messages wait ahead of the link's queue. */
  get inboxLength(): number {
    return this.inbox.length;
  }

  protected get scheduler(): Scheduler {
    return this.node.owner.runtime.scheduler;
  }

  setLink(link: Link | undefined): void {
    this.#link = link;
    if (!link) this.inbox.takeAll();
  }

  override rest(): void {
    if (this.owner.isListed && (this.inbox.length > 0 || this.hasWork)) this.node.park(this);
  }

  wake(): void {
    this.scheduler.wake(this);
  }

  postEvent(event: StreamEvent): void {
    this.postAhead(() => this.owner.onEvent(event));
  }

  postAhead(message: () => void): void {
    this.inbox.push(message);
    batch.isInterrupted = true;
    this.wake();
    this.node.unpark();
    if (this.inbox.length > MOST_MESSAGES) this.node.owner.failForBacklog();
  }
}
