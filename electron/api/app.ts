import { readFile } from 'node:fs/promises'
import { Hono, type Context, type MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { except } from 'hono/combine'
import { HTTPException } from 'hono/http-exception'
import { getMimeType } from 'hono/utils/mime'
import { InputError, messageOf } from '../../core/base/errors'
import { built } from '../files/paths'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { apiRoutes } from './routes'

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'strict-origin',
  'X-Content-Type-Options': 'nosniff',
}

async function pageFile(c: Context, ...path: string[]): Promise<Response> {
  const bytes = await readFile(built('pages', ...path)).catch(() => undefined)
  if (!bytes) return c.notFound()
  return c.body(new Uint8Array(bytes), 200, { 'Content-Type': getMimeType(path.join('/')) ?? 'text/plain' })
}

interface AppOptions {
  /** Where file dialogs begin. */
  readonly startFolder: string
  readonly access: Access
  /** Runs before every route. */
  readonly guard?: MiddlewareHandler
}

/** The pages and their API as one `Request -> Response` handler, for Electron's protocol and for `serve`. */
export function createApp(session: Session, { startFolder, access, guard = (_, next) => next() }: AppOptions) {
  return new Hono()
    .use(async (c, next) => {
      await next()
      for (const [name, value] of Object.entries(HEADERS)) c.res.headers.set(name, value)
    })
    .use(guard)
    .use(except('/api/inputs/copies/file', bodyLimit({ maxSize: 2 ** 24 })))
    .route('/api', apiRoutes(session, access, startFolder))
    .get('/', (c) => pageFile(c, 'index.html'))
    .get('/assets/:name{\\w[\\w.-]*}', (c) => pageFile(c, 'assets', c.req.param('name')))
    .notFound((c) => c.json({ error: 'There is nothing at this address.' }, 404))
    .onError((error, c) => {
      const status = error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500
      return c.json({ error: messageOf(error) || 'The request was refused.' }, status)
    })
}
