import { onEachDevice } from '../support/devices'

export const onEachBackend = onEachDevice
