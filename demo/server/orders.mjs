import { Refusal } from './requests.mjs';

const isText = (value) => typeof value === 'string' && value.trim() !== '';
const isLine = (line) =>
  isText(line?.item) && Number.isSafeInteger(line.quantity) && line.quantity > 0;

/** Each user's orders, newest first, and how often they were asked for. */
export function createOrders() {
  const accounts = new Map();

  function accountOf(user) {
    if (!accounts.has(user)) {
      const lines = [{ item: `Price list for ${user}`, quantity: 1 }];
      accounts.set(user, { requests: 0, list: [{ id: 1001, customer: 'Customer A', lines }] });
    }
    return accounts.get(user);
  }

  return {
    list(user) {
      const account = accountOf(user);
      account.requests++;
      return account;
    },
    /** Gives the order's id. The browser makes `reference`: one that comes again orders nothing. */
    add(user, { reference, customer, lines, fileName }) {
      const hasLines = Array.isArray(lines) && lines.length > 0 && lines.every(isLine);
      if (!isText(reference) || !isText(customer) || !hasLines) {
        throw new Refusal(400, 'An order needs a reference, a customer and whole quantities.');
      }
      const { list } = accountOf(user);
      const known = list.find((order) => order.reference === reference);
      if (known) return known.id;
      const id = list[0].id + 1;
      list.unshift({ id, reference, customer, lines, fileName });
      return id;
    },
  };
}
