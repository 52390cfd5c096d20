/** A counting semaphore that serves in order of arrival, so that a large claim is never starved. */
export class Slots {
  #size: number;
  #taken = 0;
  readonly #waiting: { readonly count: number; readonly admit: () => void }[] = [];

  constructor(size: number) {
    this.#size = size;
  }

  resize(size: number): void {
    this.#size = size;
    this.#admit();
  }

  async holding<T>(count: number, action: () => Promise<T>): Promise<T> {
    await new Promise<void>((admit) => {
      this.#waiting.push({ count, admit });
      this.#admit();
    });
    try {
      return await action();
    } finally {
      this.#taken -= count;
      this.#admit();
    }
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.#taken + this.#waiting[0].count <= this.#size) {
      const [{ count, admit }] = this.#waiting.splice(0, 1);
      this.#taken += count;
      admit();
    }
  }
}
