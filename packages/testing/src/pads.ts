import type { AcceptedFormats, Component } from '@drumhead/core';

/** One pad that a component declares. */
export interface DeclaredPad {
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly onRequest: boolean;
  readonly accepts: AcceptedFormats;
}

/** Finds the pads of a component in its public fields, in the order of their declaration. */
export function padsOf(component: Component, direction?: DeclaredPad['direction']): DeclaredPad[] {
  return Object.entries(component).flatMap(([name, value]) => {
    const field = Object(value);
    const isPad = (field.direction === 'input' || field.direction === 'output') && 'accepts' in field;
    // A pad has no name until it is linked. One that has another name is only referred to by this field.
    if (!isPad || (field.name !== '' && field.name !== name)) return [];
    if (direction !== undefined && field.direction !== direction) return [];
    return { name, direction: field.direction, onRequest: Symbol.iterator in field, accepts: field.accepts };
  });
}

/** The pad that is meant when none is named: the only one of its direction, or else `input` or `output`. */
export function defaultPad(component: Component, direction: DeclaredPad['direction']): string {
  const pads = padsOf(component, direction);
  return pads.length === 1 ? pads[0].name : direction;
}
