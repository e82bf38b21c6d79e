import { Hono } from 'hono'
import * as z from 'zod'
import { beamSchema } from '../../core/physics/beam-schema'
import type { Access } from '../session/access'
import type { Session } from '../session/session'
import { deletePreset, listPresets, savePreset } from '../settings/presets'
import { loadUserMaterials } from '../settings/user-materials'
import { body, pathText } from './messages'

const named = z.strictObject({ name: z.string().max(200, 'That name is too long.') })

export const spectrumRoutes = (session: Session, access: Access) =>
  new Hono()
    .get('/library', (c) => c.json({ materials: loadUserMaterials(), presets: listPresets() }))
    .post('/presets', body(named.extend({ beam: beamSchema })), (c) => {
      const { name, beam } = c.req.valid('json')
      loadUserMaterials()
      savePreset(name, beam)
      return c.json({})
    })
    .post('/presets/remove', body(named), (c) => {
      deletePreset(c.req.valid('json').name)
      return c.json({})
    })
    .post('/water-fit', body(z.strictObject({ source: pathText, beam: beamSchema })), async (c) => {
      const { source, beam } = c.req.valid('json')
      return c.json(await session.run('fitWater', { source: access.check('read', source), beam }))
    })
    .post('/inputs/:id', body(z.strictObject({ channel: z.int().min(0).max(4095), beam: beamSchema })), async (c) => {
      const { channel, beam } = c.req.valid('json')
      await session.inputs.setBeam(c.req.param('id'), channel, beam)
      return c.json({})
    })
