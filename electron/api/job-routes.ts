import { join } from 'node:path'
import { Hono } from 'hono'
import * as z from 'zod'
import { DEVICE_CHOICES } from '../../core/data/job'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { binary, body, exportMessage, reconstructMessage } from './messages'

const againMessage = z.strictObject({ device: z.enum(DEVICE_CHOICES).optional() })

export const jobRoutes = (session: Session, access: Access) =>
  new Hono()
    .post('/', body(reconstructMessage), async (c) => {
      const order = c.req.valid('json')
      const recipe = access.checkRecipe(order.recipe, await session.inputs.refresh(order.inputId))
      return c.json({ id: await session.reconstruct({ ...order, recipe }) })
    })
    .post('/:id/again', body(againMessage), async (c) =>
      c.json({ id: await session.runAgain(c.req.param('id'), c.req.valid('json').device) }),
    )
    .post('/:id/cancel', (c) => {
      session.jobs.cancel(c.req.param('id'))
      return c.json({})
    })
    .post('/:id/keep', (c) => {
      session.jobs.stopAndKeep(c.req.param('id'))
      return c.json({})
    })
    .delete('/:id', (c) => {
      session.jobs.remove(c.req.param('id'))
      return c.json({})
    })
    .post('/:id/live', body(z.strictObject({ slice: z.int().min(0) })), (c) => {
      session.jobs.show(c.req.param('id'), c.req.valid('json').slice)
      return c.json({})
    })
    .get('/:id/live', (c) => binary(new Uint8Array(session.jobs.live(c.req.param('id')).buffer)))
    .post('/:id/export', body(exportMessage), async (c) => {
      const { parent, name, ...order } = c.req.valid('json')
      const exportFolder = access.check('export', parent)
      const destination = join(exportFolder, name)
      await session.export(c.req.param('id'), { ...order, destination })
      session.prefer({ exportFolder, exportFormat: order.format })
      return c.json({ destination })
    })
