export { driver as default } from '../../lib/backends/forage-driver';
