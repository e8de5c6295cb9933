import { filePath, number } from '../input/fields';

export const RECORDER_FIELDS = {
  directory: filePath(),
  preSeconds: number({ min: 0, max: 3600, unit: 's' }, 10),
  postSeconds: number({ min: 0, max: 3600, unit: 's' }, 10),
  /** How long triggers can keep one clip going. Then the next one begins. */
  maxSeconds: number({ min: 1, max: 3600, unit: 's' }, 60),
  maxMegabytes: number({ min: 0.001, max: 10_000_000, unit: 'MB' }, 500),
};
