import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError, messageOf } from './errors.js';

export const MEGABYTE = 2 ** 20;

const CHUNK_BYTES = 2 ** 16;
const LINE_END = /\r\n?|\n/g;
const CODE_PAGE = /^(iso-8859-([1-9]|1[0345])|windows-125[0-8])$/i;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file; check the path',
  ENOTDIR: 'there is no such file; check the path',
  EISDIR: 'this is a folder; name a file in it',
  EACCES: 'there is no permission to read this file',
};

export function tooLarge(file: string, maxBytes: number): InputError {
  return new InputError(`the file is over the limit of ${maxBytes / MEGABYTE} MB; split it`, { file });
}

/** A user's text file, decoded, without a byte-order mark, and with "\n" for every line end. */
export function readTextFile(file: string, maxBytes: number): string {
  let bytes: Buffer | undefined;
  try {
    bytes = readUpTo(file, maxBytes);
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ''];
    throw new InputError(reason ?? `the file cannot be read (${messageOf(error)})`, { file });
  }
  if (!bytes) throw tooLarge(file, maxBytes);
  return decode(bytes, file).replace(LINE_END, '\n');
}

/** undefined if there is more. A pipe reports no size, so the limit is held while reading too. */
function readUpTo(file: string, maxBytes: number): Buffer | undefined {
  const descriptor = openSync(file, 'r');
  try {
    if (fstatSync(descriptor).size > maxBytes) return undefined;
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const parts: Buffer[] = [];
    for (let total = 0; total <= maxBytes; ) {
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(parts);
      parts.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) {
    throw new InputError('the file is binary, or in an unknown encoding; save it as UTF-8 text', { file });
  }
  if (encoding === 'utf-8' ? isUtf8(bytes) : !text.includes('\uFFFD')) return text;
  const line = text.slice(0, text.indexOf('\uFFFD')).split(LINE_END).length;
  throw new InputError(`this line is not valid ${encoding.toUpperCase()}; save the file as UTF-8`, {
    file,
    line,
  });
}

/** Without a byte-order mark, UTF-16 shows in the zero byte of its first character, as YAML 1.2 §5.2 has it. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  // XML may declare a legacy code page. Editors often leave that line on a file that they save as UTF-8.
  const declared = /^\s*<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)["']/i.exec(
    bytes.toString('latin1', 0, 200),
  );
  return declared && !isUtf8(bytes) && CODE_PAGE.test(declared[1]) ? declared[1].toLowerCase() : 'utf-8';
}
