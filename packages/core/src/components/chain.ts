import { ChainBuilder } from '../spec/chain-builder.js';
import type { PadId, PadRef, QueueOptions } from '../values/pads.js';
import type { Component } from './component.js';
import type { CheckOutput, Linkable, OptionsFor, OutputName } from './link-checks.js';

/** A chain that ends on a child or on a bin's output, and so can be given to `spec` or `run`. */
export interface CompleteChain {
  /** Exists for the compiler only. */
  readonly '~complete': true;
}

/** New children and links: a chain, or a list of specs. */
export type Spec = CompleteChain | readonly Spec[];

/** What may follow a name and a component in {@link link}, {@link child} and `to`. */
export interface ChildOptions {
  /** If a child has that name already, use it, and leave the given component unused. By default that is an error. */
  readonly getIfExists?: boolean | undefined;
}

/** What {@link Chain.viaOut} takes. */
export interface OutputProps<Options> {
  /** Which instance of an on-request pad. Left out, a fresh id is made. */
  readonly id?: PadId | undefined;
  readonly options?: Options;
}

/** What {@link ChainAtOutput.viaIn} takes. */
export interface InputProps<Options> extends OutputProps<Options>, QueueOptions {}

/**
 * A chain whose last child has this type. The methods of a chain learn the type from their `this`, and not from the
 * chain's own parameter, so that every chain can be held in a variable of the plain type `Chain`.
 */
export interface EndingOn<Last> {
  /** Exists for the compiler only. */
  readonly '~last': Last;
}

/** A chain that has chosen both pads of its next link. */
export interface ChainAtInput<Last, Output extends string, Input extends string, Options> extends EndingOn<Last> {
  // The overload for a component stands both first and last. The first that is tried fixes the types of a function's
  // parameters, and TypeScript 7 explains only the last that fails.
  /** Links to a component, and adds it if it is not a child yet. */
  to<From, Next extends Component>(
    this: EndingOn<From>,
    component: Linkable<From, Output, Next, Input, Options>,
  ): Chain<Next>;
  /** Links to a child that exists, or that the same spec adds. */
  to(name: string): Chain;
  /** Links to a component, and adds it under this name. */
  to<From, Next extends Component>(
    this: EndingOn<From>,
    name: string,
    component: Linkable<From, Output, Next, Input, Options>,
    options?: ChildOptions,
  ): Chain<Next>;
  /** Links to a component, and adds it if it is not a child yet. */
  to<From, Next extends Component>(
    this: EndingOn<From>,
    component: Linkable<From, Output, Next, Input, Options>,
  ): Chain<Next>;
}

/** A chain that has chosen the output of its next link. */
export interface ChainAtOutput<Last, Output extends string> extends ChainAtInput<Last, Output, 'input', object> {
  /** Chooses the input of the next link, its options, and how much the link holds. */
  viaIn<Input extends string, const Options extends object = object>(
    pad: Input,
    props?: InputProps<Options>,
  ): ChainAtInput<Last, Output, Input, Options>;
  /** In a bin, ends the chain on one of the bin's own outputs: by default the one named `output`. */
  toBinOutput<From>(this: EndingOn<From> & CheckOutput<From, Output>, pad?: PadRef): CompleteChain;
}

/** A chain of children and links. It is immutable, so several chains can grow from one. */
export interface Chain<Last = Component> extends CompleteChain, ChainAtOutput<Last, 'output'> {
  /** Chooses the output of the next link, and its options. */
  viaOut<From, Output extends OutputName<From>>(
    this: EndingOn<From>,
    pad: Output,
    props?: OutputProps<OptionsFor<From, Output>>,
  ): ChainAtOutput<From, Output>;
}

/**
 * Starts a chain at a component, a named component, or the name of a child. The same instance is the same child.
 *
 * @example
 * link(source).to('stretch', new Wsola({ tempo: 1.25 })).viaIn('input', { options: { gainDb: -6 } }).to(mixer)
 */
export function link(name: string): Chain;
export function link<First extends Component>(name: string, component: First, options?: ChildOptions): Chain<First>;
export function link<First extends Component>(component: First): Chain<First>;
export function link(...child: unknown[]): unknown {
  return ChainBuilder.atChild('link', child);
}

/** Adds a child with no links. */
export function child(component: Component): CompleteChain;
export function child(name: string, component: Component, options?: ChildOptions): CompleteChain;
export function child(...args: unknown[]): unknown {
  return ChainBuilder.atChild('child', args);
}

/** In a bin, starts a chain at one of the bin's own inputs: by default the one named `input`. */
export function linkBinInput(pad?: PadRef): ChainAtOutput<Component, 'output'>;
export function linkBinInput(pad: PadRef = 'input'): unknown {
  return ChainBuilder.atBinInput(pad);
}
