import { InputError } from '../../input/errors.js';

const MOST_LISTED = 20;

/** Several reasons to refuse a file, one on each line. */
class Blockers extends InputError {
  readonly messages: readonly string[];

  constructor(messages: readonly string[]) {
    const more = messages.length > MOST_LISTED ? [`and ${messages.length - MOST_LISTED} more`] : [];
    const lines = [...messages.slice(0, MOST_LISTED), ...more];
    super([`${messages.length} things keep this scenario from running:`, ...lines].join('\n  '));
    this.messages = messages;
  }
}

/** As `map`, but it reads on past a refusal, so that the user learns of all in one go. */
export function readEach<Item, Result>(
  items: readonly Item[],
  read: (item: Item, index: number) => Result,
): Result[] {
  const messages = new Set<string>();
  const results = items.flatMap((item, index) => {
    try {
      return [read(item, index)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const message of error instanceof Blockers ? error.messages : [error.message])
        messages.add(message);
      return [];
    }
  });
  if (messages.size === 0) return results;
  throw messages.size === 1 ? new InputError([...messages][0]) : new Blockers([...messages]);
}

/** The results of readers that do not depend on each other. */
export function readAll<Results extends unknown[]>(
  ...readers: { [Index in keyof Results]: () => Results[Index] }
): Results {
  return readEach(readers, (read) => read()) as Results;
}
