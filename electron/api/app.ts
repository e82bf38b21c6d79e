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
import type { Graphics } from '../shared/computer'
import { HELP_FILES } from '../shared/help'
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

/** The help pages hold their own styles and pictures, and no scripts. */
const HELP_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"

async function builtFile(c: Context, ...path: string[]): Promise<Response> {
  const bytes = await readFile(built(...path)).catch(() => undefined)
  if (!bytes) return c.notFound()
  return c.body(new Uint8Array(bytes), 200, { 'Content-Type': getMimeType(path.join('/')) ?? 'text/plain' })
}

interface AppOptions {
  /** Where file dialogs begin. */
  readonly startFolder: string
  readonly access: Access
  readonly graphics?: Graphics
  /** Runs before every route. */
  readonly guard?: MiddlewareHandler
}

/** The pages and their API as one `Request -> Response` handler, for Electron's protocol and for `serve`. */
export function createApp(
  session: Session,
  { startFolder, access, graphics, guard = (_, next) => next() }: AppOptions,
) {
  return new Hono()
    .use(async (c, next) => {
      await next()
      for (const [name, value] of Object.entries(HEADERS)) c.res.headers.set(name, value)
      if (c.req.path.startsWith('/help/')) c.res.headers.set('Content-Security-Policy', HELP_POLICY)
    })
    .use(guard)
    .use(except('/api/inputs/copies/file', bodyLimit({ maxSize: 2 ** 24 })))
    .route('/api', apiRoutes(session, access, startFolder, graphics))
    .get('/', (c) => builtFile(c, 'pages', 'index.html'))
    .get('/assets/:name{\\w[\\w.-]*}', (c) => builtFile(c, 'pages', 'assets', c.req.param('name')))
    .get('/help/:name', (c) => {
      const name = c.req.param('name')
      return Object.values(HELP_FILES).includes(name) ? builtFile(c, name) : c.notFound()
    })
    .notFound((c) => c.json({ error: 'There is nothing at this address.' }, 404))
    .onError((error, c) => {
      const status = error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500
      return c.json({ error: messageOf(error) || 'The request was refused.' }, status)
    })
}
