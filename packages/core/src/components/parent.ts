import { actorOf } from '../graph/graph-actor.js';
import type { ParentActor } from '../graph/parent-actor.js';
import { applySpec } from '../spec/apply.js';
import type { EndOfStreamDetails } from '../values/callbacks.js';
import { option, readOptions } from '../values/options.js';
import type { PadRef } from '../values/pads.js';
import type { ChildExit, CrashGroupReport, PadName } from '../values/reports.js';
import type { Spec } from './chain.js';
import { type CallbackResult, Component } from './component.js';

/** A child's name, or the child itself. */
export type ChildRef = string | Component;

/** Options of {@link Parent.spec}. They apply to the children that the spec adds. */
export interface SpecOptions {
  /** A label by which they can be removed together. */
  readonly group?: string;
  /** Like `group`, and when one member crashes the others go down with it, but the parent carries on. */
  readonly crashGroup?: string;
  /** The child whose clock the parent gives to all its children from now on. `null` goes back to the default. */
  readonly clockProvider?: ChildRef | null;
  /** Elements that start their streams together: all the spec's sinks, or lists of its children. */
  readonly streamSync?: 'sinks' | readonly (readonly ChildRef[])[];
}

/** Options of {@link Parent.removeChildren} and {@link Parent.removeLink}. */
export interface RemovalOptions {
  /** End the streams first, and let what was already sent arrive. By default what is queued is dropped. */
  readonly drain?: boolean;
  /**
   * With `drain`, the neighbours downstream get all the data and then `'unlinked'` instead of a real end, so that their
   * streams stay open for a replacement.
   */
  readonly keepOpen?: boolean;
}

const removalRules = { drain: option.boolean().default(false), keepOpen: option.boolean().default(false) };

/** A component with children: a {@link Bin} or a {@link Pipeline}. */
export abstract class Parent extends Component {
  get #actor(): ParentActor {
    return actorOf(this) as ParentActor;
  }

  /** The children by name, in the order they were added. */
  get children(): ReadonlyMap<string, Component> {
    return this.#actor.children.components as ReadonlyMap<string, Component>;
  }

  /** Adds children and links, also while data flows. A spec is checked whole, and is applied whole or not at all. */
  spec(spec: Spec, options?: SpecOptions): void {
    const actor = this.#actor;
    actor.act('spec', () => applySpec(actor, spec, options));
    // A bin that is being taken down may still be in a callback. Its own parent has asked for that, or hears of it.
    if (actor.life.isEnding && actor.callbacks.current === undefined) {
      const fix = 'Check signal.aborted first. A pipeline that is started with autoFinish: false outlives its sinks.';
      actor.warn('SPEC_AFTER_END', `It was given a spec after it had begun to end, so that will never run. ${fix}`);
    }
  }

  /**
   * Removes children, or the members of groups. Without `drain` their links are cut at once, so the same callback can
   * link their neighbours anew. Resolves when the children are gone and their names are free, and never rejects.
   */
  removeChildren(children: ChildRef | readonly ChildRef[], options?: RemovalOptions): Promise<void> {
    const remove = () => {
      const removal = readOptions('removeChildren', options, removalRules);
      return this.#actor.removeChildren(Array.isArray(children) ? children : [children], removal);
    };
    return this.#actor.act('removeChildren', remove) ?? Promise.resolve();
  }

  /** Cuts the link at a child's pad. Both ends must be on-request. Resolves when it is cut, and never rejects. */
  removeLink(child: ChildRef, pad: PadRef, options?: RemovalOptions): Promise<void> {
    const remove = () => this.#actor.removeLink(child, pad, readOptions('removeLink', options, removalRules));
    return this.#actor.act('removeLink', remove) ?? Promise.resolve();
  }

  /** Sends a message to a child's `handleParentNotification`. */
  notifyChild(child: ChildRef, notification: unknown): void {
    this.#actor.act('notifyChild', () => this.#actor.notifyChild(child, notification));
  }

  /** A message from a child's `notifyParent`. */
  handleChildNotification?(notification: unknown, child: string): CallbackResult;
  /** Called for each child of a spec, once all of them have finished their setup. */
  handleChildSetupCompleted?(child: string): CallbackResult;
  /** The child has been started. */
  handleChildPlaying?(child: string): CallbackResult;
  /** A child element has handled the start of a stream. */
  handleElementStartOfStream?(child: string, pad: PadName): CallbackResult;
  /** A child element has handled the end of a stream. */
  handleElementEndOfStream?(child: string, pad: PadName, details: EndOfStreamDetails): CallbackResult;
  /** A child bin has given up one of its pads. The link to it is cut after this callback. */
  handleChildPadRemoved?(child: string, pad: PadName): CallbackResult;
  /** The child and its descendants are gone, and have cleaned up. */
  handleChildTerminated?(child: string, exit: ChildExit): CallbackResult;
  /** A member crashed, and the whole group is gone. Their names are free again. */
  handleCrashGroupDown?(group: string, report: CrashGroupReport): CallbackResult;
}
