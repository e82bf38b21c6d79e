import type { Warn } from '../../base/errors'
import { rounded } from '../../base/numbers'
import type { Sinogram } from '../../data/pet/sinogram'
import type { TimeOfFlight } from '../../geometry/pet/time-of-flight'

/** The time bins of a scan. Unbinned events take those of a background that has some, so that it can be used. */
export function timeOfFlightOf(
  { timing, events }: Sinogram,
  backgrounds: readonly Sinogram[],
  warn: Warn,
): TimeOfFlight | undefined {
  if (!timing) return undefined
  const { resolution, bins, width } = timing
  if (!resolution || !bins || !width) {
    const lacking = [!resolution && 'resolution', !width && 'window'].filter(Boolean)
    warn(
      `Time of flight is not used, since the scan does not give its timing ${lacking.join(' or ')}. Add "timeOfFlight": { ${lacking.map((key) => `"${key}": …`).join(', ')} } to the scan file, in ps.`,
    )
    return undefined
  }
  const given = events && !events.binned ? backgrounds.find(({ timeBin }) => timeBin)?.timing : undefined
  return given?.bins
    ? { resolution, bins: given.bins, width: given.width ?? (bins * width) / given.bins }
    : { resolution, bins, width }
}

/** A background's time bins, where they are the scan's. */
export function timeBinsIn(
  { name, timing, timeBin }: Sinogram,
  scan: TimeOfFlight | undefined,
  warn: Warn,
): Sinogram['timeBin'] {
  if (!scan || !timing || !timeBin) return undefined
  const { bins, width = scan.width } = timing
  if (bins === scan.bins && Math.abs(width / scan.width - 1) < 0.01) return timeBin
  warn(
    `${name} has ${bins} time bins of ${rounded(width)} ps, but the prompts have ${scan.bins} of ${rounded(scan.width)} ps. Only its sum over time is used.`,
  )
}

/** A stated duration holds unless the events end sooner, as in a file that was cut off. */
export function checkedDuration(prompts: Sinogram, stated: number | undefined, warn: Warn): number | undefined {
  const clocked = prompts.within && prompts.acquisition.duration
  if (!stated || !clocked || Math.abs(clocked / stated - 1) <= 0.01) return stated
  const cure =
    clocked < stated ? 'The shorter time is used.' : 'The stated time is used. Check it, and the unit of the clock.'
  warn(`The events cover ${rounded(clocked, 3)} s, though the scan is stated to last ${stated} s. ${cure}`)
  return Math.min(clocked, stated)
}
