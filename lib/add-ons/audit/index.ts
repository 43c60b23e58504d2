export { eraseInactiveUsers } from './erase-inactive-users';
export { inventory, type InventoryRow } from './inventory';
