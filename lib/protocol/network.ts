import { corrupt } from './bytes';
import { MAX_TAG_BYTES } from './names';

export const NETWORK_BYTES = 212;
const TAG_OFFSET = 84;

export interface Network {
  dhcp: boolean;
  ip: string;
  netmask: string;
  gateway: string;
  syncEnabled: boolean;
  syncSource: boolean;
  syncSourceIp: string;
  syncFilter: boolean;
  deviceTag: string;
}

const STATIC_IP = 1;
const SYNC_FLAGS = { syncEnabled: 2, syncSource: 4, syncFilter: 8 } as const;
const ADDRESS_OFFSETS = { ip: 4, netmask: 8, gateway: 12, syncSourceIp: 16 } as const;

export function decodeNetwork(bytes: Buffer): Network {
  if (bytes.length < NETWORK_BYTES) {
    throw corrupt(`the network settings have ${bytes.length} bytes instead of ${NETWORK_BYTES}`);
  }
  const flag = (mask: number): boolean => (bytes[0] & mask) !== 0;
  const address = (offset: number): string => bytes.subarray(offset, offset + 4).join('.');
  return {
    dhcp: !flag(STATIC_IP),
    ip: address(ADDRESS_OFFSETS.ip),
    netmask: address(ADDRESS_OFFSETS.netmask),
    gateway: address(ADDRESS_OFFSETS.gateway),
    syncEnabled: flag(SYNC_FLAGS.syncEnabled),
    syncSource: flag(SYNC_FLAGS.syncSource),
    syncSourceIp: address(ADDRESS_OFFSETS.syncSourceIp),
    syncFilter: flag(SYNC_FLAGS.syncFilter),
    deviceTag: bytes.toString('utf8', TAG_OFFSET, NETWORK_BYTES).split('\0')[0],
  };
}

/** A copy of `current` with the named fields changed. Every other byte and flag stays, reserved ones too. */
export function patchNetwork(current: Buffer, change: Partial<Network>): Buffer {
  const bytes = Buffer.concat([current], NETWORK_BYTES);
  const setFlag = (mask: number, on: boolean): void => {
    bytes[0] = on ? bytes[0] | mask : bytes[0] & ~mask;
  };
  if (change.dhcp !== undefined) setFlag(STATIC_IP, !change.dhcp);
  for (const [key, mask] of Object.entries(SYNC_FLAGS)) {
    const on = change[key as keyof typeof SYNC_FLAGS];
    if (on !== undefined) setFlag(mask, on);
  }
  for (const [key, offset] of Object.entries(ADDRESS_OFFSETS)) {
    const address = change[key as keyof typeof ADDRESS_OFFSETS];
    if (address !== undefined) bytes.set(address.split('.').map(Number), offset);
  }
  if (change.deviceTag !== undefined)
    bytes.fill(0, TAG_OFFSET).write(change.deviceTag, TAG_OFFSET, MAX_TAG_BYTES);
  return bytes;
}
