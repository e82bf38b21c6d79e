import type { Warn } from '../../base/errors'
import { unknownPixelSizeText, type Scan } from '../../data/scan/scan'

/** The scan with the user's size for the detector's pixels, where its files give none. */
export function withPixelSize(scan: Scan, size: number | undefined, warn?: Warn): Scan {
  if (size === undefined) return scan
  if (!scan.origin?.marks?.pixelSizeUnknown) {
    warn?.(`${scan.name} gives its own pixel size, so the setting "pixelSize" was left out.`)
    return scan
  }
  return {
    ...scan,
    geometry: { ...scan.geometry, pixelSize: [size, size] },
    origin: { ...scan.origin, marks: { ...scan.origin.marks, pixelSizeUnknown: undefined } },
    readAs: scan.readAs && (async (kind) => withPixelSize(await scan.readAs!(kind), size)),
    warnings: () => scan.warnings().filter((sentence) => sentence !== unknownPixelSizeText(scan.name)),
  }
}
