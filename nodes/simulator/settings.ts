export { SIMULATOR_FIELDS as FIELDS } from '../../lib/simulator/options';
