// A real OpenID provider on loopback, for the app at the origin that is given. It sends its URL,
// and ends with its parent. It is a process of its own because Jest cannot load its ES modules.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Provider } from '../../../auth-libraries/node_modules/oidc-provider/lib/index.js';

const [origin] = process.argv.slice(2);
const server = createServer();
await once(server.listen(0, '127.0.0.1'), 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [
    {
      client_id: 'app',
      token_endpoint_auth_method: 'none',
      grant_types: ['authorization_code', 'refresh_token'],
      redirect_uris: [`${origin}/callback`],
      post_logout_redirect_uris: [`${origin}/`],
    },
  ],
  clientBasedCORS: () => true,
  issueRefreshToken: () => true,
  findAccount: (context, sub) => ({ accountId: sub, claims: () => ({ sub }) }),
  // Its own pages would load fonts from elsewhere.
  features: {
    devInteractions: { enabled: false },
    rpInitiatedLogout: {
      logoutSource(context, form) {
        context.body = `${form}<button id="logout" form="op.logoutForm" name="logout" value="yes">`;
      },
    },
  },
});
const counts = { logouts: 0, renewals: 0 };
provider.on('grant.success', ({ oidc }) => {
  if (oidc.params.grant_type === 'refresh_token') counts.renewals++;
});

/** Asks for a name, and believes it. */
async function logIn(request, response, accountId) {
  if (!accountId) {
    return response
      .setHeader('content-type', 'text/html')
      .end('<form><input id="login" name="user">');
  }
  const grant = new provider.Grant({ accountId, clientId: 'app' });
  grant.addOIDCScope('openid');
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const answer = provider.callback();
server.on('request', (request, response) => {
  const { pathname, searchParams } = new URL(request.url, issuer);
  if (pathname === '/counts') return response.end(JSON.stringify(counts));
  if (pathname.startsWith('/interaction/'))
    return logIn(request, response, searchParams.get('user'));
  if (pathname === '/session/end') counts.logouts++;
  return answer(request, response);
});

process.send(issuer);
process.on('disconnect', () => process.exit());
