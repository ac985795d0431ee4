interface Span {
  readonly input: number;
  readonly output: number;
  readonly tempo: number;
}

/** Says which input frame belongs at which output frame, as the tempo changes. Positions may be fractions. */
export class TimeMap {
  readonly #spans: Span[];

  constructor(tempo: number) {
    this.#spans = [{ input: 0, output: 0, tempo }];
  }

  /** From `input` on, the tempo is another. `output` is where that frame falls. */
  change(input: number, tempo: number, output = this.outputAt(input)): void {
    while (this.#spans.length > 0 && this.#spans[this.#spans.length - 1].input >= input) this.#spans.pop();
    this.#spans.push({ input, output, tempo });
  }

  outputAt(position: number): number {
    const { input, output, tempo } = this.#spans.findLast((span) => span.input <= position) ?? this.#spans[0];
    return output + (position - input) / tempo;
  }

  inputAt(position: number): number {
    const { input, output, tempo } = this.#spanAt(position);
    return input + (position - output) * tempo;
  }

  tempoAt(outputPosition: number): number {
    return this.#spanAt(outputPosition).tempo;
  }

  forgetBefore(outputPosition: number): void {
    while (this.#spans.length > 1 && this.#spans[1].output <= outputPosition) this.#spans.shift();
  }

  #spanAt(outputPosition: number): Span {
    let index = this.#spans.length - 1;
    while (index > 0 && this.#spans[index].output > outputPosition) index--;
    return this.#spans[index];
  }
}
