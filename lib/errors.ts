export type ErrorCode =
  | 'INVALID_INPUT'
  | 'NOT_ALLOWED'
  | 'UNSUPPORTED'
  | 'AUTH_FAILED'
  | 'SESSION_BUSY'
  | 'REJECTED'
  | 'TIMEOUT'
  | 'CORRUPT'
  | 'QUEUE_FULL'
  | 'CANCELLED';

/** Every failure this package reports. Programs branch on `code`; people read `message`. */
export class AdarError extends Error {
  override readonly name = 'AdarError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The CoAP code that the sensor answered with, if it answered. */
    readonly responseCode?: string,
  ) {
    super(message);
  }
}

export function invalid(message: string): AdarError {
  return new AdarError('INVALID_INPUT', message);
}

export function cancelled(): AdarError {
  return new AdarError('CANCELLED', 'the operation was cancelled.');
}

export function hasCode(error: unknown, code: ErrorCode): error is AdarError {
  return error instanceof AdarError && error.code === code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}
