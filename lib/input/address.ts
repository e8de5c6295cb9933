import { type Field, mustBe, port, text } from './fields';

/** Zero-padded octets are decimal here. The system's resolver would read 010 as 8. */
function parseIpv4(typed: string): string | null {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(typed)) return null;
  const octets = typed.split('.').map(Number);
  return octets.every((octet) => octet <= 255) ? octets.join('.') : null;
}

export function ipv4(fallback?: string): Field<string> {
  return {
    control: 'text',
    fallback,
    parse(raw) {
      const address = typeof raw === 'string' ? parseIpv4(raw.trim()) : null;
      if (address === null) throw mustBe('an IPv4 address: four numbers from 0 to 255, with dots', raw);
      return address;
    },
  };
}

export function addressBits(address: string): number {
  return address.split('.').reduce((bits, octet) => bits * 256 + Number(octet), 0);
}

export interface Host {
  host: string;
  /** Set when it was typed as `host:port`. */
  port: number | null;
}

function parseName(typed: string): string | null {
  const labels = typed.replace(/\.$/, '').split('.');
  // The resolver would turn a name that ends in a number, such as 10.20.30, into some other address.
  const numeric = /^(\d+|0x[\da-f]*)$/.test(labels[labels.length - 1]);
  return !numeric && typed.length < 254 && labels.every((label) => /^\w[\w-]*$/.test(label)) ? typed : null;
}

export const hostField: Field<Host> = {
  control: 'text',
  parse(raw) {
    const typed = text().parse(raw).toLowerCase();
    const [, name = '', typedPort] = /^(?:coap:\/\/)?([^:/]+)(?::(\d+))?(?:\/[\w/]*)?$/.exec(typed) ?? [];
    const host = parseIpv4(name) ?? parseName(name);
    if (host === null) throw mustBe('an IPv4 address or a name, with an optional :port', raw);
    try {
      return { host, port: typedPort === undefined ? null : port().parse(typedPort) };
    } catch {
      throw mustBe('a host with a port from 1 to 65535', raw);
    }
  },
};

/** An address to listen on. */
export function bindField(): Field<string> {
  const address = ipv4('127.0.0.1');
  return { ...address, parse: (raw) => (raw === 'localhost' ? '127.0.0.1' : address.parse(raw)) };
}
