import { type Component, Parent, type Pipeline, type PipelineEvent, type SpecOptions } from '@drumhead/core';
import { TestingEndpoint, TestingSink } from './elements/sinks.js';
import { type DeclaredPad, padsOf } from './pads.js';

/** What the assertions need to know of a child, also after it has gone. */
export interface ChildShape {
  readonly pads: readonly DeclaredPad[];
  readonly isBin: boolean;
  readonly isTestingSink: boolean;
}

/** Remembers the children and crash groups that a pipeline has had. Each is named by its path below the pipeline. */
export class ChildHistory {
  /** The path of the pipeline itself. */
  readonly root: string;
  readonly #pipeline: Pipeline;
  /** A name has a shape for each child that has had it, and none if the child was gone before it could be seen. */
  readonly #children = new Map<string, ChildShape[]>();
  readonly #crashGroups = new Set<string>();
  readonly #seen = new WeakSet<Component>();

  constructor(pipeline: Pipeline) {
    this.root = pipeline.componentPath;
    this.#pipeline = pipeline;
    pipeline.events$.subscribe((event) => this.#noteEvent(event));
  }

  /** Returns every child so far, at any depth. */
  children(): ReadonlyMap<string, readonly ChildShape[]> {
    this.#noteTree(this.#pipeline);
    return this.#children;
  }

  /** Returns the crash groups that the test's own specs have made, and any others that have gone down. */
  crashGroups(): ReadonlySet<string> {
    return this.#crashGroups;
  }

  /** Finds a child that is in the pipeline now. */
  living(name: string): Component | undefined {
    const step = (found: Component | undefined, part: string) =>
      found instanceof Parent ? found.children.get(part) : undefined;
    return name.split('/').reduce(step, this.#pipeline);
  }

  /** Takes note of what a spec of the test has just added. */
  noteSpec(options: SpecOptions | undefined): void {
    if (options?.crashGroup !== undefined) this.#crashGroups.add(options.crashGroup);
    for (const child of this.#pipeline.children.values()) this.#note(child);
  }

  #noteEvent(event: PipelineEvent): void {
    if (event.type === 'crashGroupDown') this.#crashGroups.add(this.#nameOf(`${event.path}/${event.group}`));
    if (event.type !== 'setupCompleted' && event.type !== 'crash' && event.type !== 'terminated') return;
    const name = this.#nameOf(event.path);
    const component = event.path === this.root ? this.#pipeline : this.living(name);
    if (component) this.#noteTree(component);
    else if (!this.#children.has(name)) this.#children.set(name, []);
  }

  #noteTree(component: Component): void {
    if (component !== this.#pipeline) this.#note(component);
    if (component instanceof Parent) for (const child of component.children.values()) this.#noteTree(child);
  }

  #note(child: Component): void {
    if (this.#seen.has(child)) return;
    this.#seen.add(child);
    const name = this.#nameOf(child.componentPath);
    const shapes = this.#children.get(name) ?? [];
    const isTestingSink = child instanceof TestingSink || child instanceof TestingEndpoint;
    shapes.push({ pads: padsOf(child), isBin: child instanceof Parent, isTestingSink });
    this.#children.set(name, shapes);
  }

  #nameOf(path: string): string {
    return path.slice(this.root.length + 1);
  }
}
