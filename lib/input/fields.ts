/**
 * Settings as people type them. One table of fields serves the runtime, the editor's validation and the
 * terminal, so this file is free of Node imports.
 */
import { invalid, messageOf } from '../errors';

export interface Field<T> {
  /** The control that a dialog shows for it. */
  control: 'text' | 'number' | 'flag' | 'choice' | 'custom';
  /** The value of a missing setting. A field without one is required. */
  fallback?: T;
  unit?: string;
  choices?: readonly string[];
  /** Throws an error whose message continues the field's name: "must be …". */
  parse(raw: unknown): T;
}

export type Fields = Record<string, Field<unknown>>;
export type Values<F extends Fields> = { [K in keyof F]: ReturnType<F[K]['parse']> };

/** A value for an error message, cut short. */
export function quote(raw: unknown): string {
  if (typeof raw === 'object' && raw !== null) return Array.isArray(raw) ? 'a list' : 'an object';
  const text = typeof raw === 'string' ? JSON.stringify(raw) : String(raw);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

export function mustBe(expected: string, raw: unknown): Error {
  return new Error(`must be ${expected}, not ${quote(raw)}`);
}

export function isRecord(raw: unknown): raw is Record<string, unknown> {
  return typeof raw === 'object' && raw !== null && !Array.isArray(raw);
}

export function isEnvReference(raw: unknown): boolean {
  return typeof raw === 'string' && /^\$\{[^}]+\}$/.test(raw.trim());
}

export function isBlank(raw: unknown): boolean {
  return raw === undefined || raw === null || (typeof raw === 'string' && raw.trim() === '');
}

export interface Range {
  min: number;
  max: number;
  unit?: string;
  whole?: boolean;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function number(range: Range, fallback?: number): Field<number> {
  const { min, max, unit, whole } = range;
  return {
    control: 'number',
    fallback,
    unit,
    parse(raw) {
      const value = typeof raw === 'string' && DECIMAL.test(raw.trim()) ? Number(raw) : raw;
      if (typeof value === 'number' && value >= min && value <= max && (!whole || Number.isInteger(value))) {
        return value;
      }
      throw mustBe(`a ${whole ? 'whole ' : ''}number from ${min} to ${max}${unit ? ` ${unit}` : ''}`, raw);
    },
  };
}

export function integer(range: Range, fallback?: number): Field<number> {
  return number({ ...range, whole: true }, fallback);
}

/** Up to a day, which is well inside what a timer can count. */
export function milliseconds(min: number, fallback: number): Field<number> {
  return number({ min, max: 86_400_000, unit: 'ms' }, fallback);
}

export function port(fallback?: number, min = 1): Field<number> {
  return integer({ min, max: 65535 }, fallback);
}

export function flag(fallback?: boolean): Field<boolean> {
  return {
    control: 'flag',
    fallback,
    parse(raw) {
      const word = typeof raw === 'object' ? '' : quote(raw).replaceAll('"', '').trim().toLowerCase();
      if (word === 'true' || word === '1') return true;
      if (word === 'false' || word === '0') return false;
      throw mustBe('true or false', raw);
    },
  };
}

export function choice<const C extends readonly string[]>(
  choices: C,
  fallback?: C[number],
): Field<C[number]> {
  return {
    control: 'choice',
    fallback,
    choices,
    parse(raw) {
      const word = typeof raw === 'string' ? raw.trim().toLowerCase() : undefined;
      const found = choices.find((candidate) => candidate.toLowerCase() === word);
      if (found === undefined) throw mustBe(`one of ${choices.join(', ')}`, raw);
      return found;
    },
  };
}

/** One of a few numbers. */
export function numberChoice(values: readonly number[], fallback?: number): Field<number> {
  return {
    control: 'choice',
    fallback,
    choices: values.map(String),
    parse(raw) {
      const value = typeof raw === 'string' && DECIMAL.test(raw.trim()) ? Number(raw) : raw;
      if (typeof value === 'number' && values.includes(value)) return value;
      throw mustBe(`one of ${values.join(', ')}`, raw);
    },
  };
}

export function text(fallback?: string): Field<string> {
  return {
    control: 'text',
    fallback,
    parse(raw) {
      if (typeof raw !== 'string' && typeof raw !== 'number') throw mustBe('text', raw);
      return String(raw).trim();
    },
  };
}

/** A path. Windows' "Copy as path" puts quotes around it. */
export function filePath(fallback?: string): Field<string> {
  return {
    ...text(fallback),
    parse: (raw) =>
      text()
        .parse(raw)
        .replace(/^"(.*)"$/, '$1'),
  };
}

/** A field whose missing value is null. */
export function optional<T>(field: Field<T>): Field<T | null> {
  return { ...field, fallback: null };
}

/** A list or an object, which arrives as JSON text when it comes from an environment variable. */
export function structured(raw: unknown): unknown {
  if (typeof raw !== 'string') return raw;
  try {
    return JSON.parse(raw);
  } catch {
    throw mustBe('valid JSON', raw);
  }
}

/** Parses a value that is present; the error names the field. */
export function parseField<T>(name: string, field: Field<T>, raw: unknown): T {
  try {
    return field.parse(raw);
  } catch (error) {
    const problem = messageOf(error);
    // A nested field continues the name: "pose" and ".roll must be …".
    throw invalid(/^[.[]/.test(problem) ? name + problem : `${name} ${problem}`);
  }
}

export function readField<T>(name: string, field: Field<T>, raw: unknown): T {
  if (isEnvReference(raw)) throw invalid(`${name} refers to ${String(raw)}, which is not set`);
  if (!isBlank(raw)) return parseField(name, field, raw);
  if (field.fallback === undefined) throw invalid(`${name} is required`);
  return field.fallback;
}

/** Reads every field of a table, with defaults for the missing ones. Other keys are ignored. */
export function readFields<F extends Fields>(fields: F, raw: object, prefix = ''): Values<F> {
  const given = raw as Record<string, unknown>;
  const entries = Object.entries(fields).map(([key, field]) => [
    key,
    readField(prefix + key, field, given[key]),
  ]);
  return Object.fromEntries(entries) as Values<F>;
}
