import { bindField } from '../input/address';
import { port } from '../input/fields';

export const FOXGLOVE_FIELDS = { bind: bindField(), port: port(8765, 0) };
