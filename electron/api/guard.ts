import { createHash, timingSafeEqual } from 'node:crypto'
import type { MiddlewareHandler } from 'hono'

/** Digests are equally long, whatever was sent. */
const digest = (text: string) => createHash('sha256').update(text).digest()

/**
 * Admits only this server's own page. The Host check stops DNS rebinding, the Origin check other sites, and the token
 * other users of this computer. There is no cookie, since a browser would send it to every port of the host.
 */
export function loopbackGuard(token: string): MiddlewareHandler {
  const expected = digest(token)
  return async (c, next) => {
    const { host = '', origin, authorization = '' } = c.req.header()
    // Any port will do, so that the app can be reached through an SSH tunnel.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host) || (origin !== undefined && origin !== `http://${host}`)) {
      return c.text('Sinoptic answers only its own page, on this computer.', 403)
    }
    // Scripts, styles and help hold no data, and a page cannot add a header when it loads them.
    if (/^\/(assets|help)\//.test(c.req.path)) return next()
    const given = c.req.path === '/' ? (c.req.query('token') ?? '') : authorization.replace(/^Bearer /, '')
    if (timingSafeEqual(digest(given), expected)) return next()
    return c.text('Open the full address that Sinoptic printed when it started. It changes with every start.', 401)
  }
}
