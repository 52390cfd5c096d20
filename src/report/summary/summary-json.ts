import type { SuiteFormat, SuiteOutline } from './suite-outline.js';

/** The head is indented for people. Each case takes one line, for grep and diff. */
export function summaryJson({ head }: SuiteOutline): SuiteFormat {
  const unclosedHead = JSON.stringify(head, null, 2).slice(0, -'\n}'.length);
  return {
    opening: `${unclosedHead},\n  "cases": [`,
    entry: (result) => `\n    ${JSON.stringify(result)}`,
    separator: ',',
    closing: '\n  ]\n}\n',
  };
}
