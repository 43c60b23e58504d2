import { createOrders } from './orders.mjs';
import { readJson, readOrder, Refusal } from './requests.mjs';
import { createSessions } from './sessions.mjs';

/**
 * The demo's API, as a Node request handler. `keyOf` gives a user's encryption key, and `now` is
 * the server's clock.
 */
export function createApi({ keyOf, now = Date.now }) {
  const sessions = createSessions(now);
  const orders = createOrders();

  const routes = {
    // The store reads only the `Date` header.
    'HEAD /api/time': () => undefined,
    'POST /api/session': async (request, response) =>
      sessions.start(request, response, await readJson(request)),
    'DELETE /api/session': (request) => sessions.end(request),
    // A service worker may cache a GET, whatever its headers say.
    'POST /api/key': (request) => keyOf(sessions.userOf(request)),
    'GET /api/orders': (request) => orders.list(sessions.userOf(request)),
    'POST /api/orders': async (request) =>
      orders.add(sessions.userOf(request), await readOrder(request)),
  };

  return async (request, response) => {
    function send(status, body) {
      response.writeHead(status, {
        'Cache-Control': 'no-store',
        'Content-Type': 'application/json',
        Date: new Date(now()).toUTCString(),
      });
      response.end(JSON.stringify(body));
    }

    try {
      const route = routes[`${request.method} ${request.url.split('?')[0]}`];
      if (!route) throw new Refusal(404, 'There is no such endpoint.');
      const body = await route(request, response);
      send(body === undefined ? 204 : 200, body);
    } catch (error) {
      if (error instanceof Refusal) return send(error.status, { message: error.message });
      console.error(error);
      send(500, { message: 'The server failed.' });
    }
  };
}
