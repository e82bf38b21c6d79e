import { constants, inflateRawSync } from 'node:zlib'
import { InputError } from '../../core/base/errors'
import { LIMITS } from '../../core/formats/limits'

/** With `partial`, bytes that are cut short give what they hold. */
export function inflatedDataSet(bytes: Uint8Array, { partial = false } = {}): Buffer {
  const finishFlush = partial ? constants.Z_SYNC_FLUSH : constants.Z_FINISH
  try {
    return inflateRawSync(bytes, { finishFlush, maxOutputLength: LIMITS.wholeFileBytes })
  } catch {
    throw new InputError('its deflated data are damaged or over 2 GiB')
  }
}
