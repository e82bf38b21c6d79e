import { computed } from 'vue'
import { transferPresets } from '../../../core/data/review/transfer'
import type { Review } from '../review'

/** How the 3-D view shows the result's own layer. PET is read as a MIP. */
export function useLook({ view, shown: { own } }: Review) {
  const presets = computed(() => transferPresets(own.value.unit, own.value.range))
  return {
    presets,
    mode: computed({
      get: () => view.volume.mode ?? (own.value.kind === 'activity' ? 'mip' : 'surfaces'),
      set: (mode) => (view.volume.mode = mode),
    }),
    transfer: computed({
      get: () => view.volume.transfers[own.value.scale] ?? Object.values(presets.value)[0],
      set: (transfer) => (view.volume.transfers[own.value.scale] = transfer),
    }),
    /** The values that the editor covers. */
    span: computed(() => {
      const { unit, range } = own.value
      const high = range.high + (range.high - range.low) / 4
      return unit === 'HU' ? { low: Math.min(range.low, -1000), high: Math.max(high, 1200) } : { low: range.low, high }
    }),
  }
}
