import { Hono } from 'hono'
import { join } from 'node:path'
import { InputError } from '../../core/errors'
import { BUILT_IN_PHANTOMS } from '../../core/phantoms/built-in'
import { version } from '../../package.json'
import { readSlice } from '../session/kept-result'
import type { Session } from '../session/session'
import { userPath } from '../session/user-path'
import { listFolder } from './folder-listing'
import { body, browseMessage, exportMessage, openMessage, planeQuery, reconstructMessage } from './messages'
import { pacsRoutes } from './pacs-routes'
import { reviewRoutes } from './review-routes'
import { spectrumRoutes } from './spectrum-routes'

/** A request for the next state is answered after this long even if nothing has changed. */
const LONGEST_WAIT_MS = 25_000

const voxels = ({ buffer }: Float32Array<ArrayBuffer>) =>
  new Response(new Uint8Array(buffer), { headers: { 'Content-Type': 'application/octet-stream' } })

const inputRoutes = (session: Session) =>
  new Hono()
    .post('/', body(openMessage), (c) => c.json({ id: session.inputs.open(c.req.valid('json').source).id }))
    .delete('/:id', (c) => {
      session.closeInput(c.req.param('id'))
      return c.json({})
    })

const jobRoutes = (session: Session) =>
  new Hono()
    .post('/', body(reconstructMessage), (c) => {
      const { inputId, recipe, device } = c.req.valid('json')
      return c.json({ id: session.reconstruct(inputId, recipe, device) })
    })
    .post('/:id/cancel', (c) => {
      session.jobs.cancel(c.req.param('id'))
      return c.json({})
    })
    .delete('/:id', (c) => {
      session.jobs.remove(c.req.param('id'))
      return c.json({})
    })
    .get('/:id/live', (c) => voxels(session.jobs.live(c.req.param('id'))))
    .get('/:id/maps/:map{[0-9]+}/slices/:slice{[0-9]+}', planeQuery, async (c) => {
      const { result, folder } = session.jobs.finished(c.req.param('id'))
      const [map, slice] = [Number(c.req.param('map')), Number(c.req.param('slice'))]
      const grid = result.maps.at(map)?.grid
      const axis = c.req.valid('query').plane === 'coronal' ? 1 : 2
      if (!grid || slice >= grid.size[axis]) throw new InputError('The result has no such slice.')
      return voxels(await readSlice(folder, map, grid, axis, slice))
    })
    .post('/:id/export', body(exportMessage), async (c) => {
      const { parent, name, ...order } = c.req.valid('json')
      const destination = join(userPath(parent), name)
      await session.export(c.req.param('id'), { ...order, destination })
      return c.json({ destination })
    })

/** All that the pages can ask for. It is private to the app: the pages and the back end always ship together. */
export const apiRoutes = (session: Session, startFolder: string) =>
  new Hono()
    .get('/about', (c) => {
      const phantoms = BUILT_IN_PHANTOMS.map(({ name, title, summary }) => ({ name, title, summary }))
      return c.json({ version, startFolder, phantoms })
    })
    .get('/state/:after{[0-9]+}', async (c) =>
      c.json(await session.stateAfter(Number(c.req.param('after')), AbortSignal.timeout(LONGEST_WAIT_MS))),
    )
    .post('/browse', body(browseMessage), async (c) =>
      c.json(await listFolder(userPath(c.req.valid('json').path ?? startFolder))),
    )
    .route('/inputs', inputRoutes(session))
    .route('/jobs', jobRoutes(session))
    .route('/review', reviewRoutes(session))
    .route('/spectrum', spectrumRoutes(session))
    .route('/pacs', pacsRoutes(session.pacs))

export type Api = ReturnType<typeof apiRoutes>
