import type { Setting } from '../../../core/base/settings'
import { marksOf } from '../../../core/data/result/marks'
import { PIXEL_SIZE_SETTINGS } from '../../../core/engine/images/given-pixel-size'
import { middleOf, thumbnailOf } from '../../../core/engine/preview/pictures'
import { beamOfSeries } from '../../../core/engine/reconstruct-images'
import { titleOf } from '../../../core/formats/dicom-in/build-series'
import { PROJECTION } from '../../../core/formats/dicom-in/derived-maps'
import { describeVoxels } from '../../../core/formats/dicom-in/describe'
import { doseFacts } from '../../../core/formats/dicom-in/dose'
import type { SeriesEntry } from '../../../core/formats/dicom-in/series-entry'
import type { SuvInputs } from '../../../core/formats/dicom-in/suv/factors'
import { SUV_SETTINGS } from '../../../core/formats/dicom-in/suv/readings'
import { textOf } from '../../../core/formats/dicom-in/values'
import { windowOf } from '../../../core/formats/dicom-in/window'
import { DECOMPOSE } from '../../../core/methods/spectral/decompose/settings'
import type { Beam } from '../../../core/physics/beam'
import { findSeries, requireSeries } from '../../dicom/find-series'
import { loadSlice } from '../../dicom/load-series'
import { imageOffers } from '../../engine/method-offers'
import { identityOf } from '../../shared/identity'
import type { MethodOffer, ScanDescription, SeriesDescription } from '../../shared/state'
import { counted, dicomDate, factsOf, personName } from '../../shared/wording'
import type { BeamsBySeries, Found } from './describe-scan'

const VIEW: MethodOffer = {
  name: 'view',
  title: 'The scanner’s images',
  summary: 'Shows the scanner’s images unchanged, to look through, compare or export.',
  iterative: false,
  settings: {},
}

/** Its form holds the inputs that this series needs, each with the header's value as its default. */
function suvOffer({ needed, values, missing, refusal }: SuvInputs): MethodOffer {
  const settingOf = (key: (typeof needed)[number]) =>
    (values[key] === undefined
      ? { ...SUV_SETTINGS[key], automatic: undefined, help: 'The header does not give it. Enter it.' }
      : { ...SUV_SETTINGS[key], automatic: undefined, default: values[key] }) as Setting
  return {
    name: 'suv',
    title: 'Body-weight SUV',
    summary: 'Converts activity to standardised uptake values. Check the inputs, and correct any that are wrong.',
    iterative: false,
    settings: Object.fromEntries(needed.map((key) => [key, settingOf(key)])),
    refusal: missing.length > 0 ? undefined : refusal,
  }
}

function whyNoEnergy({ acquisition, unit, unitNote }: SeriesEntry): string | undefined {
  if (acquisition?.derived) return `These images are ${acquisition.derived}, and not an image at one energy.`
  return unit === 'HU' || unit === '1/mm' ? undefined : `These images are not in HU. ${unitNote ?? ''}`.trim()
}

function offersFor(entry: SeriesEntry, beam?: Beam): MethodOffer[] {
  const view = entry.marks.pixelSizeUnknown ? { ...VIEW, settings: PIXEL_SIZE_SETTINGS } : VIEW
  if (entry.kind === 'picture' || entry.kind === 'localizer') return [view]
  if (entry.suv) return [view, suvOffer(entry.suv)]
  const methods = imageOffers(entry, beam)
  const summary = 'Separates iodine from water, using this series and a second one of the same scan at another energy.'
  return [
    view,
    ...methods,
    ...(entry.modality === 'CT' ? [{ ...DECOMPOSE, summary, iterative: false, refusal: whyNoEnergy(entry) }] : []),
  ]
}

/** Where the scanner's numbers do not tell the images apart, they are counted. */
function acquiredOf({ images, axes }: SeriesEntry): SeriesDescription['acquired'] {
  if (images.length === 0) return undefined
  const differ = new Set(images.map(({ number }) => number)).size === images.length
  const numbers = images.map(({ number }, place) => (differ ? number : place + 1))
  return { normal: axes[2], depths: images.map(({ depth }) => depth), numbers }
}

function describeEntry(entry: SeriesEntry, warnings: readonly string[], beam?: Beam): ScanDescription {
  const { id, patient, study, modality, kind, slices, size, voxel, kVp, keV, suv, caption } = entry
  // The series is listed and stepped through as it is stored, with nothing interpolated.
  const marks = marksOf({
    simulated: entry.simulated,
    marks: { ...entry.marks, interpolatedSlices: [], shifted: false },
  })
  const identity = identityOf(caption)
  const energy = keV ? `${keV} keV` : kVp ? `${kVp} kV` : ''
  const images = [kind === 'volume' ? modality : `${modality} ${kind}`, counted(slices, 'image'), energy]
    .filter(Boolean)
    .join(', ')
  const facts = {
    Patient: personName(patient.name),
    'Patient ID': patient.id,
    Born: dicomDate(patient.birthDate),
    Sex: identity.patient?.sex ?? '',
    Study: `${dicomDate(study.date)} ${study.description}`.trim(),
    Accession: identity.study?.accession ?? '',
    Images: images,
    Voxels: entry.pages ? '' : describeVoxels(entry, ' × ', 'of'),
    ...doseFacts(entry.dose),
    'Dose decayed to': suv?.reference ?? '',
  }
  const projected = entry.acquisition?.derived === PROJECTION
  const tube = modality === 'CT' && !keV && kind !== 'picture' && kind !== 'localizer'
  return {
    name: titleOf(entry),
    simulated: false,
    identity,
    marks,
    modality: suv ? 'PET' : 'CT',
    series: {
      ...{ id, images, slices, patient: facts.Patient || patient.id, study: facts.Study },
      patientKey: [patient.name, patient.id, patient.birthDate].join('|'),
      energy: modality === 'CT' && (kind === 'volume' || kind === 'slice') && !whyNoEnergy(entry) ? energy : undefined,
      acquisition: entry.acquisition,
      time: entry.time,
      acquired: acquiredOf(entry),
      window: suv ? undefined : windowOf(caption),
      pages: entry.pages,
      frameOfReference: textOf(caption.FrameOfReferenceUID) || undefined,
      isCtVolume: kind === 'volume' && entry.unit === 'HU' && !projected,
      projected: projected || undefined,
    },
    facts: factsOf(facts),
    warnings: [
      ...new Set([
        ...warnings,
        ...entry.skipped,
        ...entry.notes,
        ...(suv?.assumed ?? []),
        ...(suv?.refusal ? [suv.refusal] : []),
      ]),
    ],
    grid: { size, voxel, centre: [0, 0, 0] },
    beams: tube ? [beamOfSeries(entry, beam) ?? null] : [],
    methods: offersFor(entry, beam),
  }
}

/** Every series at a path, from the headers and each one's middle slice. */
export async function describeImages(source: string, beams: BeamsBySeries): Promise<Found[]> {
  const { series, warnings } = requireSeries(source, await findSeries([source]))
  const found = []
  for (const entry of series) {
    const thumbnail = await loadSlice(entry, entry.slices >> 1).then(
      (slice) => thumbnailOf(middleOf(slice)),
      () => undefined,
    )
    const scan = describeEntry(entry, warnings, beams[entry.id]?.[0] ?? undefined)
    found.push({ scan: { ...scan, thumbnail }, listing: { entry, warnings } })
  }
  return found
}
