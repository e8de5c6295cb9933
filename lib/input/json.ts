import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { invalid } from '../errors';

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // JSON starts with ASCII, so a zero byte shows UTF-16 that lacks its mark.
  if (bytes[1] === 0) return 'utf-16le';
  return bytes[0] === 0 ? 'utf-16be' : 'utf-8';
}

/** JSON.parse names no place for most mistakes, and quotes the text, which may hold a secret. */
function locateMistake(text: string): string {
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    return ': it is nested too deeply';
  }
  if (errors.length === 0) return '';
  const lines = text.slice(0, errors[0].offset).split(/\r\n|\r|\n/);
  const what = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  return ` at line ${lines.length}, column ${lines[lines.length - 1].length + 1}: ${what}`;
}

/**
 * Reads JSON as people save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * `lenient` lets through bytes of a legacy code page, for files whose text values are not used.
 */
export function parseJson(source: string | Buffer, what: string, lenient = false): unknown {
  let text: string;
  try {
    text =
      typeof source === 'string'
        ? source
        : new TextDecoder(encodingOf(source), { fatal: !lenient }).decode(source);
  } catch {
    throw invalid(`${what} is neither UTF-8 nor UTF-16 text`);
  }
  text = text.replace(/^\uFEFF+/, '');
  if (text.trim() === '') throw invalid(`${what} is empty`);
  try {
    return JSON.parse(text);
  } catch {
    throw invalid(`${what} is not valid JSON${locateMistake(text)}`);
  }
}

const MAX_PAYLOAD_BYTES = 1_000_000;

/** A message's payload: an object, or JSON as text or a Buffer. */
export function readPayload(payload: unknown): unknown {
  if (typeof payload !== 'string' && !Buffer.isBuffer(payload)) return payload;
  if (payload.length > MAX_PAYLOAD_BYTES) throw invalid('the payload is larger than 1 MB');
  return parseJson(payload, 'the payload');
}
