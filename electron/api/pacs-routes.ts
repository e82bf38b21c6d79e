import { Hono } from 'hono'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { findInWorklist, openPacs, removeDestination, savedDestination, testDestination } from '../pacs'
import type { Access } from '../session/access'
import { describeDestinations, keepDestination, testDraft } from '../session/pacs/destinations'
import type { PacsService } from '../session/pacs/pacs-service'
import { body, filingMessage, labelMessage } from './messages'

const term = z.string().max(64, 'A search term has at most 64 characters.').optional()
const named = z.strictObject({ name: z.string() })

const draftMessage = z.strictObject({
  destination: z.unknown(),
  secret: z.string().optional(),
  proxySecret: z.string().optional(),
  replaces: z.string().optional(),
})

const studiesMessage = named.extend({
  query: z.strictObject({
    patientName: term,
    patientId: term,
    accession: term,
    modality: term,
    from: term,
    until: term,
  }),
})

const seriesMessage = named.extend({ studyUid: z.string() })

const retrieveMessage = seriesMessage.extend({
  seriesUid: z.string().optional(),
  title: z.string().min(1),
  total: z.int().positive().optional(),
})

const sendMessage = named.extend({
  jobId: z.string(),
  /** The address that the user was shown. */
  url: z.string(),
  maps: z.array(z.int().nonnegative()).min(1, 'Choose at least one series.'),
  filing: filingMessage.optional(),
  label: labelMessage.optional(),
  seen: z.array(z.string()).optional(),
})

const forwardMessage = sendMessage.pick({ name: true, url: true, seen: true }).extend({ inputId: z.string() })

function destinationShown(name: string, url: string) {
  const destination = savedDestination(name)
  if (destination.url !== url) throw new InputError(`The address of ${name} has just changed. Open Send again.`)
  return destination
}

const pacsNamed = (name: string) => openPacs(savedDestination(name))

const destinationRoutes = (access: Access) =>
  new Hono()
    .get('/', async (c) => c.json(await describeDestinations()))
    .post('/save', body(draftMessage), async (c) => {
      await keepDestination(c.req.valid('json'), access)
      return c.json({})
    })
    .post('/remove', body(named), async (c) => {
      await removeDestination(c.req.valid('json').name)
      return c.json({})
    })
    .post('/test', body(named), async (c) => c.json(await testDestination(savedDestination(c.req.valid('json').name))))
    .post('/try', body(draftMessage), async (c) => c.json(await testDraft(c.req.valid('json'), access)))

/** Names, search terms and secrets travel in bodies, never in addresses. */
export const pacsRoutes = (service: PacsService, access: Access) =>
  new Hono()
    .route('/destinations', destinationRoutes(access))
    .post('/studies', body(studiesMessage), async (c) => {
      const { name, query } = c.req.valid('json')
      return c.json(await (await pacsNamed(name)).findStudies(query))
    })
    .post('/worklist', body(studiesMessage), async (c) => {
      const { name, query } = c.req.valid('json')
      return c.json(await findInWorklist(savedDestination(name), query))
    })
    .post('/series', body(seriesMessage), async (c) => {
      const { name, studyUid } = c.req.valid('json')
      return c.json(await (await pacsNamed(name)).findSeries(studyUid))
    })
    .post('/retrievals', body(retrieveMessage), (c) => {
      const { name, title, total, ...wanted } = c.req.valid('json')
      service.retrievals.start(savedDestination(name), wanted, title, total)
      return c.json({})
    })
    .delete('/retrievals/:id', (c) => {
      service.retrievals.remove(c.req.param('id'))
      return c.json({})
    })
    .post('/queue', body(sendMessage), async (c) => {
      const { jobId, name, url, ...order } = c.req.valid('json')
      return c.json({ conflicts: await service.send(jobId, destinationShown(name, url), order) })
    })
    .post('/forward', body(forwardMessage), async (c) => {
      const { inputId, name, url, seen } = c.req.valid('json')
      return c.json({ conflicts: await service.forward(inputId, destinationShown(name, url), seen) })
    })
    .post('/queue/:id/retry', body(z.strictObject({ followAddress: z.boolean() })), async (c) => {
      await service.outbox.retry(c.req.param('id'), c.req.valid('json').followAddress)
      return c.json({})
    })
    .delete('/queue/:id', async (c) => {
      await service.outbox.remove(c.req.param('id'))
      return c.json({})
    })
