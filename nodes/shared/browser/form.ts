import { messageOf } from '../../../lib/errors';
import {
  type Field,
  type Fields,
  isBlank,
  isEnvReference,
  isRecord,
  readField,
} from '../../../lib/input/fields';
import type { EditorNode } from './red';

/** What is wrong with a setting, in the runtime's own words. A variable is only known at run time. */
export function problemOf(name: string, field: Field<unknown>, value: unknown): string | null {
  if (JSON.stringify(value ?? null).includes('"${')) return null;
  try {
    readField(name, field, value);
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

function valueOf(input: JQuery): unknown {
  return input.is(':checkbox') ? input.prop('checked') : input.val();
}

/** Shows a saved value in a control, whatever form it has: missing, text for a boolean, or a variable. */
function fill(input: JQuery, field: Field<unknown>, saved: unknown): void {
  const typed = isBlank(saved) ? '' : String(saved);
  const bad = isEnvReference(saved) || problemOf('', field, saved) !== null;
  const shown = bad ? typed : String((readField('', field, saved) as string | number | boolean | null) ?? '');
  if (input.is('select')) {
    if (bad && typed) input.append(new Option(typed, typed));
    input.val(shown);
  } else if (input.is(':checkbox')) {
    if (bad) input.attr('type', 'text').val(typed);
    else input.prop('checked', shown === 'true');
  } else {
    input.val(typed);
  }
}

/** An open dialog. It saves only what the user changed, so opening and closing it changes nothing. */
export class Form {
  private readonly readers = new Map<string, () => unknown>();
  private readonly opened = new Map<string, string>();
  private readonly watchers: (() => void)[] = [];
  private readonly closers: (() => void)[] = [];

  constructor(
    readonly node: EditorNode,
    private readonly fields: Fields,
    private readonly prefix: string,
    readonly root: JQuery,
  ) {
    for (const [key, field] of Object.entries(fields)) {
      if (field.control === 'custom') continue;
      fill(this.input(key), field, node[key]);
      this.bind(key, () => valueOf(this.input(key)));
    }
    root.on('input change', () => this.refresh());
  }

  input(key: string): JQuery {
    return this.root.find(`#${this.prefix}-${key.replace('.', '-')}`);
  }

  value(key: string): unknown {
    return this.readers.get(key)?.();
  }

  /** For a setting whose control is not one input. Call it when the control shows the saved value. */
  bind(key: string, read: () => unknown): void {
    this.readers.set(key, read);
    this.opened.set(key, JSON.stringify(read()));
  }

  /** For a setting that is an object, with an input for each key. Empty inputs are left out of it. */
  bindGroup(key: string, fields: Fields): void {
    const saved = this.node[key];
    const entries = Object.entries(fields);
    for (const [name, field] of entries)
      fill(this.input(`${key}.${name}`), field, isRecord(saved) ? saved[name] : undefined);
    this.bind(key, () => {
      const typed = entries.map(
        ([name, field]) => [name, field, valueOf(this.input(`${key}.${name}`))] as const,
      );
      const values = typed
        .filter(([, , value]) => !isBlank(value))
        .map(([name, field, value]) => [
          name,
          isEnvReference(value) || problemOf(name, field, value) ? value : field.parse(value),
        ]);
      return values.length > 0 ? (Object.fromEntries(values) as object) : '';
    });
  }

  /** Runs now and after each edit. */
  watch(watcher: () => void): void {
    this.watchers.push(watcher);
  }

  onClose(closer: () => void): void {
    this.closers.push(closer);
  }

  refresh(): void {
    for (const [key, field] of Object.entries(this.fields)) {
      const changed = this.changed(key);
      const problem = problemOf(key, field, changed ? this.value(key) : this.node[key]);
      const line = this.root.find(`[data-problem="${key}"]`).text(problem ?? '');
      if (problem) line.closest('details').prop('open', true);
    }
    for (const watcher of this.watchers) watcher();
  }

  save(): void {
    for (const [key, field] of Object.entries(this.fields)) {
      // The editor copies each input that it finds by ID into the node, as text.
      if (field.control !== 'custom' && !this.changed(key)) this.input(key).removeAttr('id');
      if (field.control === 'custom' && this.changed(key)) this.node[key] = this.value(key);
    }
  }

  close(): void {
    for (const closer of this.closers.splice(0)) closer();
  }

  private changed(key: string): boolean {
    return JSON.stringify(this.value(key)) !== this.opened.get(key);
  }
}
