import { FormatError, LinkError } from '../values/errors.js';
import { canAgree } from '../values/format.js';
import type { PadDefinition } from './pad-definition.js';

interface End {
  readonly definition: PadDefinition;
  readonly address: string;
}

/** Refuses two pads that could never work together. */
export function checkPair(from: End, to: End): void {
  const [output, input] = [from.definition, to.definition];
  if (!canAgree(output.accepts, input.accepts)) {
    const type = output.accepts.patterns[0]?.type;
    throw new FormatError('FORMATS_INCOMPATIBLE', {
      problem: `${from.address} sends ${output.accepts.description}, but ${to.address} needs ${input.accepts.description}.`,
      fix: (typeof type === 'string' && input.accepts.advise({ type })) || 'Put an element between them that converts.',
      pad: input.name,
    });
  }
  if (input.flowControl === 'push' && output.flowControl !== 'push' && output.owner.kind !== 'bin') {
    throw new LinkError('PULL_TO_PUSH', {
      problem: `${from.address} is ${output.flowControl} and waits for demand, but ${to.address} is push and gives none.`,
      fix: "Make that input's flowControl 'auto'.",
      pad: input.name,
    });
  }
}
