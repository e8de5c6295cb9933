import { ByteReader, expectLength } from './bytes';

export const CHALLENGE_BYTES = 8;
const MAX_CODE_POINTS = 32;

/** This only obscures the password: anyone who sees both datagrams can undo it. */
export function encodePassword(password: string, challenge: Buffer): Buffer {
  expectLength(challenge, CHALLENGE_BYTES, 'the login challenge');
  const bytes = Buffer.from([...password].slice(0, MAX_CODE_POINTS).join(''));
  bytes.forEach((byte, i) => {
    const mixed = byte ^ challenge[i % CHALLENGE_BYTES] ^ i;
    bytes[i] = (mixed << 1) | (mixed >> 7);
  });
  return bytes;
}

export function decodeSessionToken(bytes: Buffer): string {
  return new ByteReader(bytes, 'the login reply').string();
}
