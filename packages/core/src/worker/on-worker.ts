import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Component } from '../components/component.js';
import type { PadNames } from '../components/link-checks.js';
import { Pipeline } from '../components/pipeline.js';
import { createProxy } from '../remote/index.js';
import { OptionError } from '../values/errors.js';
import { OptionRule, option, readOptions } from '../values/options.js';
import type { PadField } from '../values/pads.js';
import { packOptions } from './cloning.js';
import { workerPlacement } from './connection.js';

/** What {@link onWorker} takes. `Options` are those of the child's constructor. */
export type OnWorkerOptions<Options> = {
  /**
   * The module that exports the class, as a URL or an absolute path: `new URL('./echo.js', import.meta.url)`, or
   * `import.meta.resolve('a-package')`. The worker imports it.
   */
  readonly module: URL | string;
  /** The children of one pipeline that give the same name share a thread. By default a child has one to itself. */
  readonly thread?: string | undefined;
} & (undefined extends Options
  ? {
      /** For the constructor. They are copied, so they must be data. */
      readonly options?: Options;
    }
  : {
      /** For the constructor. They are copied, so they must be data. */
      readonly options: Options;
    });

/** Stands for a `Child` that is on a worker thread. It has that one's pads, to link by, and none of its other members. */
export type OnWorker<Child extends Component> = Component & {
  readonly [Name in PadNames<Child, 'input' | 'output'>]: Child[Name] extends PadField<
    infer Direction,
    infer Format,
    infer Given
  >
    ? PadField<Direction, Format, Given>
    : never;
};

const classRule = option.custom<new (options: unknown) => Component>(
  'the class of an element or a bin, not an instance',
  (Class) =>
    typeof Class === 'function' &&
    Class.prototype instanceof Component &&
    Class !== Pipeline &&
    !(Class.prototype instanceof Pipeline),
);

const rules = {
  module: option.custom<URL | string>(
    "a URL or an absolute path, such as new URL('./echo.js', import.meta.url) or import.meta.resolve('a-package')",
    (module) => module instanceof URL || (typeof module === 'string' && (isAbsolute(module) || URL.canParse(module))),
  ),
  thread: option.string().optional(),
  options: new OptionRule((options) => options),
};

/**
 * Makes a child that runs on a worker thread, and is linked, notified and removed like any other. The thread starts
 * with the child and is gone when the child is. If it dies, the child has crashed.
 *
 * The constructor runs twice: here, to check the options and learn the pads, and then on the worker.
 *
 * @throws An `OptionError` for options that the class refuses, or that cannot be copied to another thread.
 * @example
 * const stretch = onWorker(Wsola, { module: import.meta.resolve('@drumhead/elements'), options: { tempo: 1.25 } });
 * await run(link(source).to(stretch).to(sink));
 */
export function onWorker<Child extends Component, Options = undefined>(
  Class: new (options: Options) => Child,
  placement: NoInfer<OnWorkerOptions<Options>>,
): OnWorker<Child> {
  const Checked = classRule.check(Class, 'onWorker: the first argument');
  const { name: className } = Checked;
  const owner = `onWorker(${className})`;
  const { module, thread, options } = readOptions(owner, placement, rules);
  if (className === '') {
    const problem = 'onWorker: the class has no name, and that is how a worker finds it.';
    throw new OptionError('MISSING_EXPORT', { problem, fix: 'Write export class Name extends ….' });
  }
  const url = typeof module === 'string' && isAbsolute(module) ? pathToFileURL(module) : new URL(module);
  const recipe = { module: url.href, className, options: packOptions(options, `${owner}: `) };
  return createProxy(new Checked(options), workerPlacement(recipe, thread)) as OnWorker<Child>;
}
