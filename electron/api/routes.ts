import { Hono } from 'hono'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { BUILT_IN_PHANTOMS } from '../../core/data/phantoms/built-in'
import { PET_PHANTOMS } from '../../core/data/phantoms/pet/built-in'
import { CHEST_EXAMPLE } from '../../core/data/phantoms/pet/chest'
import { version } from '../../package.json'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { userPath } from '../session/user-path'
import type { Graphics } from '../shared/computer'
import { preferencesSchema } from '../workspace/formats'
import { computerRoutes } from './computer-routes'
import { listFolder } from './folder-listing'
import { inputRoutes } from './input-routes'
import { jobRoutes } from './job-routes'
import { body, pathText } from './messages'
import { pacsRoutes } from './pacs-routes'
import { protocolRoutes } from './protocol-routes'
import { qaRoutes } from './qa-routes'
import { receivingRoutes } from './receiving-routes'
import { reviewRoutes } from './review-routes'
import { spectrumRoutes } from './spectrum-routes'

/** A request for the next state is answered after this long even if nothing has changed. */
const LONGEST_WAIT_MS = 25_000

const changesMessage = z.strictObject({ since: z.int().min(0), wait: z.boolean() })

/** The export folder is also a permission, so only an export sets it. */
const preferMessage = preferencesSchema.omit({ exportFolder: true }).strict()

/** All that the pages can ask for. It is private to the app: the pages and the back end always ship together. */
export const apiRoutes = (session: Session, access: Access, startFolder: string, graphics?: Graphics) =>
  new Hono()
    .get('/about', (c) => {
      const phantoms = [...BUILT_IN_PHANTOMS, ...PET_PHANTOMS, CHEST_EXAMPLE].map(({ name, title, summary }) => ({
        name,
        title,
        summary,
      }))
      return c.json({ version, startFolder, phantoms, preferences: session.preferences })
    })
    .post('/changes', body(changesMessage), async (c) => {
      const { since, wait } = c.req.valid('json')
      return c.json(await session.changesSince(since, wait ? AbortSignal.timeout(LONGEST_WAIT_MS) : undefined))
    })
    .post('/preferences', body(preferMessage), (c) => {
      session.prefer(c.req.valid('json'))
      return c.json({})
    })
    .post('/browse', body(z.strictObject({ path: pathText.optional() })), async (c) => {
      if (!access.anywhere) throw new InputError('Folders are listed only by the system’s own dialogs.')
      return c.json(await listFolder(userPath(c.req.valid('json').path ?? startFolder)))
    })
    .route('/computer', computerRoutes(session, graphics))
    .route('/inputs', inputRoutes(session, access))
    .route('/jobs', jobRoutes(session, access))
    .route('/protocols', protocolRoutes())
    .route('/qa', qaRoutes(session, access))
    .route('/receiving', receivingRoutes(session, access))
    .route('/review', reviewRoutes(session))
    .route('/spectrum', spectrumRoutes(session, access))
    .route('/pacs', pacsRoutes(session.pacs, access))

export type Api = ReturnType<typeof apiRoutes>
