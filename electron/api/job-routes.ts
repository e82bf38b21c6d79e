import { join } from 'node:path'
import { Hono } from 'hono'
import * as z from 'zod'
import { DEVICE_CHOICES } from '../../core/data/job'
import { reformatSchema } from '../../core/data/review/reformat'
import { hasRecipe } from '../../core/engine/protocols/outputs'
import type { Access } from '../session/access'
import { makeOutputs } from '../session/output-sets'
import { runAgain } from '../session/run-again'
import type { Session } from '../session/session'
import { outputSchema } from '../shared/draft'
import { binary, body, exportMessage, reconstructMessage } from './messages'

const againMessage = z.strictObject({ device: z.enum(DEVICE_CHOICES).optional() })

const volumeMessage = z.strictObject({ inputId: z.string(), sourceId: z.string().optional() })

const outputsMessage = reconstructMessage.omit({ title: true, recipe: true }).extend({ outputs: z.array(outputSchema) })

export const jobRoutes = (session: Session, access: Access) =>
  new Hono()
    .post('/', body(reconstructMessage), async (c) => {
      const order = c.req.valid('json')
      const recipe = access.checkRecipe(order.recipe, await session.inputs.refresh(order.inputId))
      return c.json({ id: await session.reconstructions.start({ ...order, recipe }) })
    })
    .post('/outputs', body(outputsMessage), async (c) => {
      const order = c.req.valid('json')
      const input = await session.inputs.refresh(order.inputId)
      const outputs = order.outputs.map((output) =>
        hasRecipe(output) ? { ...output, recipe: access.checkRecipe(output.recipe, input) } : output,
      )
      return c.json({ id: await makeOutputs(session, { ...order, outputs }) })
    })
    .post('/reformat', body(volumeMessage.extend({ reformat: reformatSchema })), async (c) =>
      c.json({ id: await session.derived.reformat(c.req.valid('json')) }),
    )
    .post('/locators', body(volumeMessage), async (c) =>
      c.json(await session.run('locateVolume', await session.derived.sourceOf(c.req.valid('json')))),
    )
    .post('/:id/again', body(againMessage), async (c) =>
      c.json({ id: await runAgain(session, c.req.param('id'), c.req.valid('json').device) }),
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
      await session.exports.write(c.req.param('id'), { ...order, destination })
      session.prefer({ exportFolder, exportFormat: order.format })
      return c.json({ destination })
    })
