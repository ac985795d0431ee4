import type { PadId } from '../values/pads.js';
import { BinPort } from './bin-port.js';
import type { PadDefinition, PadOwner } from './pad-definition.js';
import { ParentActor } from './parent-actor.js';

export class BinActor extends ParentActor implements PadOwner {
  readonly kind = 'bin';

  createPort(definition: PadDefinition, id: PadId | undefined): BinPort {
    return new BinPort(this, definition, id);
  }

  protected override onHalted(): void {
    super.onHalted();
    for (const port of this.ports()) if (port instanceof BinPort) port.cancelDeadline();
  }
}
