export * from './pacs'
export {
  describeDestination,
  destinationSchema,
  parseDestination,
  proxyLoginOf,
  warningsOf,
  type Destination,
} from './destination'
export { printable } from './explain'
export { gatherInstances } from './files/gather'
export { describePatient } from './files/patient'
export { checkIds, seriesAt, UNASKED, type IdConflict } from './id-check'
export { openPacs, testDestination } from './open-pacs'
export { enqueue, needsPatient } from './queue/enqueue'
export { dropEntry, retryEntry, runQueue, sendNow } from './queue/send'
export { queueState, sendState, type SendState } from './queue/state'
export {
  listDestinations,
  removeDestination,
  resolveDestination,
  saveDestination,
  savedDestination,
} from './saved-destinations'
export { SECRETS, Secrets } from './secrets'
export { findInWorklist } from './worklist'
