import { Hono } from 'hono'
import * as z from 'zod'
import { deleteProtocol, savedProtocols, saveProtocol } from '../settings/saved-protocols'
import { outputSchema, savedRecipeSchema } from '../shared/draft'
import { body } from './messages'

const named = z.strictObject({ name: z.string().trim().max(64, 'A protocol’s name can have at most 64 characters.') })

const protocolMessage = named.extend({
  ...savedRecipeSchema.shape,
  modality: z.enum(['CT', 'PET']),
  outputs: z.array(outputSchema).readonly().optional(),
})

/** Each answers with the list as it then stands. */
export const protocolRoutes = () =>
  new Hono()
    .get('/', (c) => c.json(savedProtocols()))
    .post('/save', body(protocolMessage), (c) => {
      saveProtocol(c.req.valid('json'))
      return c.json(savedProtocols())
    })
    .post('/remove', body(named), (c) => {
      deleteProtocol(c.req.valid('json').name)
      return c.json(savedProtocols())
    })
