import { Component } from '../components/component.js';
import { OptionError } from '../values/errors.js';
import { messageOf, show, suggest } from '../values/wording.js';
import { type PackedOptions, unpackOptions } from './cloning.js';

/** How a worker makes the child. */
export interface Recipe {
  readonly module: string;
  readonly className: string;
  readonly options: PackedOptions;
}

/** The modules that this thread is importing for its children. */
const loading: string[] = [];

/** On a worker, imports a child's module and makes the child. */
export async function loadChild({ module, className, options }: Recipe): Promise<Component> {
  const exports = await importModule(module);
  // A class keeps its own name when it is the default export, or is exported under another.
  const Class = [exports[className], ...Object.values(exports)].find(
    (each, index) => typeof each === 'function' && (index === 0 || each.name === className),
  ) as (new (options: unknown) => unknown) | undefined;
  if (!Class) {
    throw new OptionError('MISSING_EXPORT', {
      problem: `The module ${module} does not export ${className}.`,
      fix: `Export the class there, or give the module that does. ${suggest(className, Object.keys(exports), 'exports')}`,
    });
  }
  const child = new Class(unpackOptions(options));
  if (child instanceof Component) return child;
  throw new OptionError('MISSING_EXPORT', {
    problem: `The ${className} of ${module} makes ${show(child)}, which is no component of this copy of Drumhead.`,
    fix: 'The module must import the same installed package as the pipeline does, and not bundle its own.',
  });
}

async function importModule(module: string): Promise<Record<string, unknown>> {
  loading.push(module);
  try {
    return await import(module);
  } catch (cause) {
    throw new OptionError('MODULE_FAILED', {
      problem: `Its worker thread could not import ${module}: ${messageOf(cause)}`,
      fix: 'The module must be one that Node itself can import, such as the compiled .js file.',
      cause,
    });
  } finally {
    loading.splice(loading.indexOf(module), 1);
  }
}

/** A program that names itself as the module would otherwise start threads without end. */
export function checkNotLoading({ module, className }: Recipe): void {
  if (!loading.includes(module)) return;
  throw new OptionError('MODULE_FAILED', {
    problem: `Importing the module runs the pipeline again. Move ${className} to a module of its own.`,
  });
}
