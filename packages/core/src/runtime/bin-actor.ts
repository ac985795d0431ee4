import type { Bin } from '../components/bin.js';
import { BinPort } from '../graph/bin-port.js';
import type { PadOwner } from '../graph/pad-definition.js';
import { ParentActor } from './parent-actor.js';

export class BinActor extends ParentActor<Bin> {
  declare parent: ParentActor;
  readonly kind = 'bin';

  readonly createPort: PadOwner['createPort'] = (definition, id) => new BinPort(this, definition, id);

  protected override onHalted(): void {
    super.onHalted();
    for (const port of this.ports()) if (port instanceof BinPort) port.cancelDeadline();
  }
}
