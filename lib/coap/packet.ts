import { generate, type OptionName, type Packet, parse, type ParsedPacket } from 'coap-packet';

export type { Packet, ParsedPacket };

export const EMPTY = '0.00';
export const NO_BYTES: Buffer = Buffer.alloc(0);
const MAX_DATAGRAM_BYTES = 65507;
const PAYLOAD_MARKER = 0xff;

export interface Endpoint {
  address: string;
  port: number;
}

export function sameEndpoint(a: Endpoint, b: Endpoint): boolean {
  return a.port === b.port && a.address === b.address;
}

/** A dotted IPv4 address as a number, which can be compared without fetching any text from memory. */
export function addressNumber(address: string): number {
  let whole = 0;
  let part = 0;
  for (let i = 0; i < address.length; i++) {
    const digit = address.charCodeAt(i) - 48;
    if (digit < 0) whole = (whole << 8) | part;
    part = digit < 0 ? 0 : part * 10 + digit;
  }
  return (whole << 8) | part;
}

export function isSuccess(code: string): boolean {
  return code.startsWith('2');
}

/** Of a class that is not reserved. An RST must be empty, so one with a code is nothing. */
export function isResponse({ code, reset }: ParsedPacket): boolean {
  return !reset && '245'.includes(code[0]);
}

/** The header, token and options must lie inside the datagram. The codec accepts them cut short. */
function isWhole(datagram: Buffer, packet: ParsedPacket): boolean {
  const tokenLength = datagram[0] & 0x0f;
  if (tokenLength > 8 || packet.token.length !== tokenLength) return false;
  if (packet.payload.length > 0) return true;
  // Without a payload a cut can hide in the last option, and then the packet encodes to other bytes.
  return generate({ ...packet, options: [...packet.options] }, MAX_DATAGRAM_BYTES).equals(datagram);
}

/** Null for anything that is not a whole CoAP message. */
export function parsePacket(datagram: Buffer): ParsedPacket | null {
  try {
    const packet = parse(datagram);
    return isWhole(datagram, packet) ? packet : null;
  } catch {
    return null;
  }
}

const CONTENT = 0x45;
const BLOCK2 = 23;
const EXTENDED = 13;

/**
 * Where the payload starts in the usual notification: CON or NON, 2.05, this 4-byte token, and only short
 * options that come before Block2. Anything else gives 0, and is the codec's to parse. Unlike the codec,
 * this allocates nothing, and it runs for every frame.
 */
export function plainPayloadAt(datagram: Buffer, token: number): number {
  const { length } = datagram;
  if (length < 10 || (datagram[0] & 0xef) !== 0x44 || datagram[1] !== CONTENT) return 0;
  if (((datagram[4] << 24) | (datagram[5] << 16) | (datagram[6] << 8) | datagram[7]) !== token) return 0;
  for (let at = 8, option = 0; at < length - 1; at += 1 + (datagram[at] & 15)) {
    if (datagram[at] === PAYLOAD_MARKER) return at + 1;
    option += datagram[at] >> 4;
    if (datagram[at] >> 4 >= EXTENDED || (datagram[at] & 15) >= EXTENDED || option >= BLOCK2) return 0;
  }
  return 0;
}

/** The payload is joined here because the codec converts it to text twice, just to see if it is empty. */
export function encodePacket(packet: Packet): Buffer {
  const head = generate({ ...packet, payload: NO_BYTES }, MAX_DATAGRAM_BYTES);
  return packet.payload?.length ? Buffer.concat([head, Buffer.of(PAYLOAD_MARKER), packet.payload]) : head;
}

export function acknowledgement(messageId: number): Buffer {
  return Buffer.of(0x60, 0, messageId >> 8, messageId & 0xff);
}

export function reset(messageId: number): Buffer {
  return Buffer.of(0x70, 0, messageId >> 8, messageId & 0xff);
}

export function optionOf(packet: ParsedPacket, name: OptionName): Buffer | undefined {
  for (const option of packet.options) if (option.name === name) return option.value;
  return undefined;
}

export function textOptions(packet: ParsedPacket, name: OptionName): string[] {
  return packet.options.filter((option) => option.name === name).map((option) => option.value.toString());
}

export function uintOf(value: Buffer): number {
  return value.reduce((sum, byte) => sum * 256 + byte, 0);
}

export function uintOption(name: OptionName, value: number): { name: OptionName; value: Buffer } {
  const bytes: number[] = [];
  for (let rest = value; rest > 0; rest = Math.floor(rest / 256)) bytes.unshift(rest % 256);
  return { name, value: Buffer.from(bytes) };
}

export function pathOptions(path: string): { name: OptionName; value: Buffer }[] {
  return path.split('/').map((segment) => ({ name: 'Uri-Path', value: Buffer.from(segment) }));
}
