import { expectLength } from './bytes';
import { type State, stateName, type Zone, ZONE_BITS } from './names';

const STATUS_BYTES = 8;

/** "Needs service": the one error bit under which the sensor still measures. */
export const SERVICE_MASK = 1 << 10;

const ERROR_TEXTS = [
  'zone select input names no configured zone',
  'zone select input is invalid for its encoding',
  'no pulses on the zone select input',
  'signal processing failed',
  'sensor error',
  'sensor error',
  'too much ultrasound noise',
  'sensors lost synchronisation',
  'signal processing timed out',
  'sensor obstructed',
  'needs service',
  'OSSD0 failed the pulse test',
  'OSSD1 failed the pulse test',
  'an object in the protective zone may have been missed',
  'zone select input keeps changing',
  'zone select input failed validation',
  'CPU 1 is in an undefined state',
  'CPU 2 is in an undefined state',
  'hardware version not supported',
  'OSSD0 failed the off-state check',
  'OSSD1 failed the off-state check',
];

export interface ErrorBit {
  bit: number;
  text: string;
}

export interface Status {
  state: State;
  stateCode: number;
  zonePreset: number;
  /** The ID: 1, 2, 4 or 8. */
  transmissionCode: number;
  /** True where the sensor sees an object. */
  zones: Record<Zone, boolean>;
  errorMask: number;
  errors: ErrorBit[];
}

/** The status's fields as the wire holds them. */
export interface WireStatus {
  zonePreset: number;
  stateCode: number;
  transmissionIndex: number;
  zoneBits: number;
  errorMask: number;
}

export function describeErrors(mask: number): ErrorBit[] {
  const errors: ErrorBit[] = [];
  for (let bit = 0; bit < 32 && mask >>> bit !== 0; bit++) {
    if ((mask >>> bit) & 1) errors.push({ bit, text: ERROR_TEXTS[bit] ?? `unknown error (bit ${bit})` });
  }
  return errors;
}

export function readWireStatus(bytes: Buffer, offset: number): WireStatus {
  return {
    zonePreset: bytes[offset],
    stateCode: bytes[offset + 1],
    transmissionIndex: bytes[offset + 2],
    zoneBits: bytes[offset + 3],
    errorMask: bytes.readUInt32LE(offset + 4),
  };
}

export function decodeWireStatus(bytes: Buffer): WireStatus {
  expectLength(bytes, STATUS_BYTES, 'the status');
  return readWireStatus(bytes, 0);
}

export function sameStatus(a: WireStatus, b: WireStatus): boolean {
  return (
    a.zoneBits === b.zoneBits &&
    a.stateCode === b.stateCode &&
    a.errorMask === b.errorMask &&
    a.zonePreset === b.zonePreset &&
    a.transmissionIndex === b.transmissionIndex
  );
}

export function describeStatus(wire: WireStatus): Status {
  return {
    state: stateName(wire.stateCode),
    stateCode: wire.stateCode,
    zonePreset: wire.zonePreset,
    transmissionCode: 2 ** wire.transmissionIndex,
    zones: {
      protective: (wire.zoneBits & ZONE_BITS.protective) !== 0,
      innerWarning: (wire.zoneBits & ZONE_BITS.innerWarning) !== 0,
      outerWarning: (wire.zoneBits & ZONE_BITS.outerWarning) !== 0,
    },
    errorMask: wire.errorMask,
    errors: describeErrors(wire.errorMask),
  };
}

export function decodeStatus(bytes: Buffer): Status {
  return describeStatus(decodeWireStatus(bytes));
}

export function encodeStatus(wire: WireStatus): Buffer {
  const bytes = Buffer.from([
    wire.zonePreset,
    wire.stateCode,
    wire.transmissionIndex,
    wire.zoneBits,
    0,
    0,
    0,
    0,
  ]);
  bytes.writeUInt32LE(wire.errorMask, 4);
  return bytes;
}
