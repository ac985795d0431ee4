// Every buffer and event carries a serial number. The ledger notes each as it enters a link and as it leaves, and so
// knows what must arrive next without asking the runtime.

/** The account of one link between two elements. */
class Account {
  /** What has been sent and has not arrived. An optional item may have been ignored or flushed. */
  items = [];
  /** Buffers that never arrived though later ones did, buffers that were flushed, and drops that were reported. */
  skipped = 0;
  flushed = 0;
  reportedDrops = 0;
  flushesDue = 0;
  /** Whether a stop or a drain may have ended the stream without the sender's knowledge. */
  isClosing = false;
  /** Whether it was cut, or lost an end to a crash or an abort. */
  isBroken = false;
  hasPushed = false;

  constructor(ledger, id, settings) {
    Object.assign(this, { ledger, id }, settings);
    this.mayDrop = this.onOverflow !== 'fail';
  }

  check(holds, fault) {
    if (!holds) this.ledger.faults.push(`Link ${this.id} ${fault}.`);
  }

  get queuedBuffers() {
    return this.items.filter(({ isBuffer, isOptional }) => isBuffer && !isOptional).length;
  }

  /** The receiver grants up to one and a half times the size, and the sender may add what it had already taken. */
  get pullLimit() {
    return 1.5 * this.size + this.from.allowance;
  }

  send(serial, isBuffer) {
    // A policy that drops buffers may also drop the events between them. Those after the end are not in the stream.
    if (!isBuffer && (this.mayDrop || this.outputPad.ended)) return;
    this.items.push({ serial, isBuffer, isOptional: this.isClosing });
    if (!this.from.isManual && this.inputPad?.mode !== 'pull') this.hasPushed = true;
    if (this.hasPushed || this.isBroken || this.items.length <= this.pullLimit) return;
    this.check(this.queuedBuffers <= this.pullLimit, `holds more than ${this.pullLimit} buffers while it pulls`);
  }

  flush() {
    this.flushed += this.items.length;
    if (this.isClosing) for (const item of this.items) item.isOptional = true;
    else {
      this.items = [];
      this.flushesDue++;
    }
  }

  receive(serial, isBuffer) {
    this.check(!this.reason || !isBuffer, 'delivered a buffer after its end');
    this.check(this.flushesDue <= 0, 'delivered something ahead of a flush');
    if (!isBuffer && (this.mayDrop || this.reason)) return;
    const at = this.items.findIndex((item) => item.serial === serial);
    this.check(at >= 0, `delivered ${serial} twice, out of order or after it was flushed`);
    this.#skip(this.items.splice(0, at + 1).slice(0, -1));
    if (isBuffer) this.ledger.delivered++;
  }

  end(reason) {
    this.check(!this.reason, 'ended twice');
    this.reason = reason;
    if (reason !== 'ended') return;
    this.#skip(this.items.splice(0));
    const isCutShort = this.isClosing || this.isLate;
    this.check(isCutShort || this.from.held.length === 0, 'ended before its sender had answered everything');
  }

  #skip(items) {
    const lost = items.filter(({ isOptional }) => !isOptional).length;
    this.skipped += lost;
    this.check(lost === 0 || this.mayDrop, `lost ${lost} items`);
  }

  /** The checks for when the pipeline is done. */
  close() {
    // A branch that leads to no sink need not have drained by the time the pipeline is done.
    const mustArrive = !this.isBroken && (this.to.role === 'sink' || this.isDrained);
    if (mustArrive) this.#skip(this.items.splice(0));
    if (mustArrive && this.inputPad?.started) this.check(this.reason && this.reason !== 'terminated', 'did not end');
    this.check(this.skipped <= this.reportedDrops, `dropped ${this.skipped}, and reported ${this.reportedDrops}`);
  }
}

export class Ledger {
  faults = [];
  /** Every callback of every element, in order. */
  trace = [];
  accounts = [];
  observers = [];
  delivered = 0;
  serial = 0;
  isAborted = false;
  /** Called at the start of each callback that handles data. */
  onData = () => {};

  /** Its id is also that of the on-request pads at its ends. */
  open(settings) {
    const account = new Account(this, this.accounts.length, settings);
    this.accounts.push(account);
    return account;
  }

  /** The account of the link into an input, such as `pipeline/sink.input:3`. */
  accountAt(address) {
    const [path, label] = address.split('.');
    const [, id] = label.split(':');
    return this.accounts[id] ?? this.observers.find(({ element }) => element.componentPath === path).fixed.input;
  }

  checkQueues({ links }) {
    for (const { to, queuedBuffers } of links) {
      const account = this.accountAt(to);
      const limit = account.pullLimit + (account.hasPushed ? account.capacity : 0);
      account.check(queuedBuffers <= limit, `holds ${queuedBuffers} buffers, and its limit is ${limit}`);
    }
  }
}
