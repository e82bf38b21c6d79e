import { listed } from '../../base/names'
import { coverageWarning } from '../../corrections/pet/attenuation'
import { backgroundHolds, canEstimateScatter, factorsHold, type PetScan } from '../../data/pet/scan'
import { planeCount } from '../../geometry/pet/scanner'
import { gathered } from './part-warnings'

/** What the headers show to be lacking. */
export function petWarnings(scan: PetScan): string[] {
  if (scan.beds) return [...scan.warnings, ...gathered('Bed', scan.beds.map(petWarnings))]
  const { prompts, attenuation, acquisition, scanner } = scan
  if (!prompts) return [...scan.warnings]
  const lacking = Object.entries({
    ...factorsHold(scan),
    ...backgroundHolds(scan),
    ...(canEstimateScatter(scan) && { scatter: true }),
  }).flatMap(([name, given]) => (given ? [] : name))
  const found = [
    lacking.length > 0 &&
      `The scan gives no correction for ${listed(lacking, 'or')}. Unless its data are corrected already, the image is not quantitative.`,
    prompts.scanner !== scanner &&
      !prompts.listMode &&
      `The sinogram is too large to hold, so its ${planeCount(prompts.scanner)} planes are summed into ${planeCount(scanner)}.`,
    acquisition.calibration &&
      !acquisition.halfLife &&
      'The scan names no nuclide, so the activity is not corrected for decay or for the share of positrons.',
    attenuation && attenuation.kind !== 'transmission' && coverageWarning(scan, attenuation.volume),
  ]
  return [...scan.warnings, ...found.filter((warning) => typeof warning === 'string')]
}
